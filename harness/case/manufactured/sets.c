/* A named set of equations, fitted to a case. The sets are written for three dimensions. What is
 * along an axis that the case does not have drops out. */
#include "harness/case/manufactured/manufactured.h"
#include "harness/expression/algebra.h"
#include "harness/known/known.h"

#include <string.h>

typedef struct {
    Case *c;
    const cJSON *set;
    Forest *forest;
} Fitting;

/* NULL if the case leaves it out, or has it as a plain 0. */
static const Stated *velocity_along(const Case *c, size_t axis) {
    const Stated *field = exact_field(c, VELOCITY_NAMES[axis]);
    return field != NULL && !is_number(field->tree, 0.0) ? field : NULL;
}

static const Expression *find_field(const Fitting *f, const char *name) {
    const int axis = position_in(VELOCITY_NAMES, name);
    if (axis >= 0 && !(f->c->manufactured->live >> axis & 1U) &&
        velocity_along(f->c, (size_t)axis) == NULL) {
        return expression_number(f->forest, 0.0);
    }
    return forest_add(f->forest, (Expression){OP_UNKNOWN, .slot = VAR_FIELD,
                                              .name = arena_printf(&f->c->arena, "%s", name)});
}

/* A parameter, a define, a component of "exact", or else the set's default. */
static const Expression *find_constant(const Fitting *f, const cJSON *constant, Error *error) {
    Case *c = f->c;
    const char *name = constant->string;
    const Stated *field = exact_field(c, name);
    const Expression *tree = field != NULL ? field->tree : scope_tree(c->scope, name);
    if (field != NULL && scope_has(c->scope, name) && scope_tree(c->scope, name) != tree) {
        describe(error, "%s is both in \"exact\" and a parameter or a define; keep one", name);
    } else if (tree != NULL && !(tree->uses & USES_S)) {
        return tree;
    } else if (!scope_has(c->scope, name) && cJSON_IsNumber(constant)) {
        return expression_number(f->forest, constant->valuedouble);
    } else {
        describe(error, "these equations need %s, as a parameter that is a number or as a define",
                 name);
    }
    return NULL;
}

static const Expression *find_name(void *context, const char *name, Error *error) {
    const Fitting *f = context;
    const cJSON *define = json_get(json_get(f->set, "define"), name);
    const cJSON *constant = json_get(json_get(f->set, "constants"), name);
    if (define != NULL) {
        return expression_parse(f->forest, json_string(define), (Names){find_name, context}, error);
    }
    if (constant != NULL) {
        return find_constant(f, constant, error);
    }
    JSON_EACH(field, json_get(f->set, "fields")) {
        if (same_text(json_string(field), name)) {
            return find_field(f, name);
        }
    }
    return scope_tree(f->c->scope, name);
}

static const Expression *drop_idle(void *live, Forest *forest, const Expression *node) {
    const bool idle = node->op == OP_DERIVATIVE && !(node->operands[1]->uses & *(unsigned *)live);
    return idle ? expression_number(forest, 0.0) : node;
}

static void add_stated(Fitting *f, const char *name, const char *text, Statements *statements) {
    Case *c = f->c;
    Error error;
    const Expression *tree = expression_parse(f->forest, text, (Names){find_name, f}, &error);
    if (tree == NULL) {
        case_problem(c, c->equations, "%s", error.text);
        return;
    }
    tree = expression_rewrite(f->forest, tree, (Replacer){drop_idle, &c->manufactured->live});
    if (!is_number(tree, 0.0)) {
        *APPEND(statements->items, statements->count) = (Stated){
            arena_printf(&c->arena, "%s", name), c->equations, exact_put_in(c, tree), tree};
    }
}

/* Notes the defines that it takes, and the axes. One is there if a coefficient varies along it or,
 * in a case that states none, if the flow moves along it. */
static void survey(Fitting *f) {
    Manufactured *m = f->c->manufactured;
    JSON_EACH(constant, json_get(f->set, "constants")) {
        /* A constant that is missing is reported where it is used. */
        const Expression *tree = find_constant(f, constant, IGNORED_ERROR);
        m->live |= tree != NULL ? tree->uses & (USES_SPACE | USES_TIME) : 0;
        const cJSON *define = json_get(f->c->defines, constant->string);
        if (define != NULL) {
            *APPEND(m->constants.items, m->constants.count) = (Stated){define->string, define};
        }
    }
    arena_keep(&f->c->arena, m->constants.items);
    const bool stated = f->c->dimensions > 0 || f->c->domain.node != NULL;
    for (size_t axis = 0; !stated && axis < 3; axis++) {
        m->live |= velocity_along(f->c, axis) != NULL ? 1U << axis : 0;
    }
}

/* Where the velocity is a coefficient, its terms drop out before they could be seen to vanish. */
static void warn_of_still_axes(const Fitting *f) {
    for (size_t axis = 0; axis < 3; axis++) {
        const char *name = VELOCITY_NAMES[axis];
        if (f->c->manufactured->live >> axis & 1U &&
            json_get(json_get(f->set, "constants"), name) != NULL &&
            exact_field(f->c, name) == NULL && !scope_has(f->c->scope, name)) {
            case_warning(f->c, f->c->equations,
                         "the case gives no %s, so nothing is carried along %s, and a bug there "
                         "cannot be seen; give it as a parameter or a define, even if it is 0",
                         name, AXIS_NAMES[axis]);
        }
    }
}

void set_read(Case *c, const cJSON *name) {
    static const char *const DEMAND_KEYS[DEMANDS] = {"positive", "not_negative", "zero"};
    Manufactured *m = c->manufactured;
    Error error;
    AUTO_JSON cJSON *set = equation_set(name->valuestring, &error);
    if (set == NULL) {
        case_problem(c, name, "%s", error.text);
    }
    Fitting f = {c, set, scope_forest(c->scope)};
    if (set == NULL || m->broken) {
        return;
    }
    m->set = name->valuestring;
    survey(&f);
    warn_of_still_axes(&f);
    JSON_EACH(equation, json_get(set, "equations")) {
        add_stated(&f, equation->string, json_string(equation), &m->sources);
    }
    for (Demand demand = 0; demand < DEMANDS; demand++) {
        JSON_EACH(rule, json_get(set, DEMAND_KEYS[demand])) {
            add_stated(&f, json_string(rule), rule->string, &m->rules[demand]);
        }
        arena_keep(&c->arena, m->rules[demand].items);
    }
}
