#include "harness/case/manufactured/written.h"

#include "harness/expression/algebra.h"
#include "harness/expression/listing.h"
#include "harness/known/known.h"

#include <string.h>

/* A set's names are apart from the case's, so their leaves have another slot. Each mark has the
 * slot after its name's. */
enum { CASE_SLOT = ARRAY_SLOTS, SET_SLOT = ARRAY_SLOTS + 2 };

typedef enum { IN_EQUATION, IN_DEFINE, IN_SET } Section;

typedef struct {
    WrittenEquations *w;
    const cJSON *set;
    Section within;
    bool keeps_variables; /* a parameter stays a variable, so that diff can take it */
} Reader;

static const Expression *leaf_named(Case *c, const char *name, size_t slot) {
    return forest_add(
        scope_forest(c->scope),
        (Expression){OP_UNKNOWN, .slot = slot, .name = arena_printf(&c->arena, "%s", name)});
}

const WrittenName *written_name(const WrittenEquations *w, const Expression *leaf) {
    for (size_t i = 0; leaf->op == OP_UNKNOWN && i < w->name_count; i++) {
        if (w->names[i].leaf == leaf) {
            return &w->names[i];
        }
    }
    return NULL;
}

static const Expression *find_name(void *context, const char *name, Error *error);

static const Expression *parse_written(Reader reader, Section within, const cJSON *node) {
    Forest *forest = scope_forest(reader.w->c->scope);
    if (!cJSON_IsString(node)) {
        return expression_number(forest, json_value(node));
    }
    reader.w->nests_diff = reader.w->nests_diff || strstr(node->valuestring, "diff(diff(") != NULL;
    reader.within = within;
    reader.keeps_variables = false;
    const Names names = {find_name, &reader};
    const Expression *tree = expression_parse(forest, node->valuestring, names, IGNORED_ERROR);
    reader.keeps_variables = true;
    return tree != NULL ? tree : expression_parse(forest, node->valuestring, names, IGNORED_ERROR);
}

/* `definition` is NULL for a parameter. */
static const Expression *add_name(const Reader *r, const char *name, Section within,
                                  const cJSON *definition) {
    WrittenEquations *w = r->w;
    const size_t slot = within == IN_SET ? SET_SLOT : CASE_SLOT;
    const Expression *leaf = leaf_named(w->c, name, slot);
    if (written_name(w, leaf) == NULL) {
        const WrittenName added = {
            .leaf = leaf,
            .definition = definition != NULL ? parse_written(*r, within, definition) : NULL,
            .mark = leaf_named(w->c, name, slot + 1),
            .is_of_set = within == IN_SET};
        *APPEND(w->names, w->name_count) = added;
    }
    return leaf;
}

static const Expression *name_of_case(const Reader *r, const char *name) {
    Case *c = r->w->c;
    const cJSON *define = json_get(c->defines, name);
    const Expression *tree = scope_tree(c->scope, name);
    const bool is_field = stated_named(c->manufactured->exact, name) != NULL;
    if (tree == NULL || same_text(name, "rho") || (is_field && r->within != IN_DEFINE)) {
        return leaf_named(c, name, VAR_FIELD);
    }
    const bool is_variable = define == NULL && tree->op == OP_VARIABLE;
    if (is_variable && (tree->slot < ARRAY_SLOTS || r->keeps_variables)) {
        return tree;
    }
    return add_name(r, name, IN_DEFINE, define);
}

static const Expression *find_name(void *context, const char *name, Error *error) {
    const Reader *r = context;
    Case *c = r->w->c;
    (void)error;
    if (r->within != IN_SET) {
        return name_of_case(r, name);
    }
    const cJSON *define = json_get(json_get(r->set, "define"), name);
    const cJSON *constant = json_get(json_get(r->set, "constants"), name);
    if (define != NULL) {
        return add_name(r, name, IN_SET, define);
    }
    const Stated *field = exact_field(c, name);
    if (constant != NULL && field == NULL && !scope_has(c->scope, name)) {
        return add_name(r, name, IN_SET, constant);
    }
    const int axis = constant == NULL ? position_in(VELOCITY_NAMES, name) : -1;
    if (axis >= 0 && !(c->manufactured->live >> axis & 1U) &&
        (field == NULL || is_number(field->tree, 0.0))) {
        return expression_number(scope_forest(c->scope), 0.0);
    }
    return axis >= 0 || field != NULL ? leaf_named(c, name, VAR_FIELD) : name_of_case(r, name);
}

WrittenEquations written_equations(Case *c) {
    const Manufactured *m = c->manufactured;
    AUTO_JSON cJSON *set = m->set != NULL ? equation_set(m->set, IGNORED_ERROR) : NULL;
    WrittenEquations w = {.c = c, .lefts = TAKE(&c->arena, const Expression *, m->sources.count)};
    const cJSON *equations = set != NULL ? json_get(set, "equations") : c->equations;
    for (size_t i = 0; i < m->sources.count; i++) {
        w.lefts[i] = parse_written((Reader){&w, set}, set != NULL ? IN_SET : IN_EQUATION,
                                   json_get(equations, m->sources.items[i].name));
    }
    arena_keep(&c->arena, w.names);
    return w;
}

WrittenEquations written_expression(Case *c, const cJSON *node) {
    WrittenEquations w = {.c = c, .lefts = TAKE(&c->arena, const Expression *, 1)};
    w.lefts[0] = parse_written((Reader){&w}, IN_DEFINE, node);
    arena_keep(&c->arena, w.names);
    return w;
}

typedef struct {
    const WrittenEquations *w;
    const Scaling *scalings;
    size_t count;
    const Expression **of_name; /* each name's meaning, once it is known */
} Meanings;

static const Expression *scaled(const Meanings *m, const Expression *node, size_t side,
                                const Expression *value) {
    Forest *forest = scope_forest(m->w->c->scope);
    for (size_t i = 0; i < m->count; i++) {
        const Scaling *s = &m->scalings[i];
        if (s->node == node && s->side == side) {
            value = expression_of(forest, OP_MULTIPLY, expression_number(forest, s->factor), value);
        }
    }
    return value;
}

bool is_square_root(const Expression *e) {
    return e->op == OP_CALL && same_text(e->function->name, "sqrt");
}

/* A square root stays one unless its exponent is scaled. */
static const Expression *meaning_of_root(const Meanings *m, const Expression *written,
                                         Expression root) {
    Forest *forest = scope_forest(m->w->c->scope);
    const Expression *half = expression_number(forest, 0.5);
    const Expression *exponent = scaled(m, written, 1, half);
    return exponent == half ? expression_make(forest, root)
                            : expression_of(forest, OP_POWER, root.operands[0], exponent);
}

static const Expression *meaning_of(const Meanings *m, const Expression *tree);

static const Expression *meaning_of_leaf(const Meanings *m, const Expression *leaf) {
    Scope *scope = m->w->c->scope;
    for (size_t i = 0; i < m->w->name_count; i++) {
        const WrittenName *name = &m->w->names[i];
        if (name->mark == leaf) {
            return scaled(m, name->leaf, 0, expression_number(scope_forest(scope), 1.0));
        }
        if (name->leaf == leaf && m->of_name[i] == NULL) {
            m->of_name[i] = scaled(m, leaf, 0,
                                   name->definition != NULL ? meaning_of(m, name->definition)
                                                            : scope_tree(scope, leaf->name));
        }
        if (name->leaf == leaf) {
            return m->of_name[i];
        }
    }
    return leaf;
}

static const Expression *meaning_of(const Meanings *m, const Expression *tree) {
    const Manufactured *stated = m->w->c->manufactured;
    Forest *forest = scope_forest(m->w->c->scope);
    AUTO(listing_free) Listing listing = listing_of(&tree, 1);
    AUTO_FREE const Expression **made = NEW(const Expression *, listing.count);
    for (size_t s = 0; s < listing.count; s++) {
        const Expression *written = listing.steps[s].node;
        const bool has_sides =
            written->op == OP_ADD || written->op == OP_SUBTRACT || written->op == OP_POWER;
        Expression node = *written;
        for (size_t i = 0; i < 3 && node.operands[i] != NULL; i++) {
            node.operands[i] = made[listing.steps[s].operands[i]];
            node.operands[i] =
                has_sides ? scaled(m, written, i, node.operands[i]) : node.operands[i];
        }
        if (written->op == OP_UNKNOWN) {
            made[s] = meaning_of_leaf(m, written);
        } else if (is_square_root(written)) {
            made[s] = meaning_of_root(m, written, node);
        } else if (written->op != OP_DERIVATIVE || written->operands[1] == NULL) {
            made[s] = expression_make(forest, node);
        } else if (stated->set != NULL && !(written->operands[1]->uses & stated->live)) {
            made[s] = expression_number(forest, 0.0); /* along an axis that the case lacks */
        } else {
            made[s] = scaled(m, node.operands[1], 0, expression_make(forest, node));
        }
    }
    return made[listing.count - 1];
}

const Expression *written_meaning(const WrittenEquations *w, const Expression *tree,
                                  const Scaling *scalings, size_t count) {
    AUTO_FREE const Expression **of_name = NEW(const Expression *, w->name_count);
    return meaning_of(&(Meanings){w, scalings, count, of_name}, tree);
}

static const Expression *unsigned_part(const Expression *e) {
    return e->op == OP_NEGATE ? unsigned_part(e->operands[0]) : e;
}

/* a*(b*c) as a*b*c, and a*1 as a. */
static const Expression *flat_product(Forest *forest, const Expression *a, const Expression *b) {
    if (is_number(a, 1.0) || is_number(b, 1.0)) {
        return is_number(a, 1.0) ? b : a;
    }
    Expression product = {OP_MULTIPLY, .operands = {a, b}};
    if ((b->op == OP_MULTIPLY || b->op == OP_DIVIDE) && b->operands[0] != b->operands[1]) {
        product = (Expression){
            b->op, .operands = {flat_product(forest, a, b->operands[0]), b->operands[1]}};
    }
    return forest_add(forest, product);
}

/* A tree that is only for printing. A sign inside a sum stays, since it is no sign of the whole. */
static const Expression *tidied(const WrittenEquations *w, const Expression *e, bool drops_sign) {
    Forest *forest = scope_forest(w->c->scope);
    e = drops_sign ? unsigned_part(e) : e;
    const bool is_linear = e->op == OP_MULTIPLY || e->op == OP_DIVIDE || e->op == OP_DERIVATIVE;
    for (size_t side = 2; (e->op == OP_ADD || e->op == OP_SUBTRACT) && side-- > 0;) {
        const bool leaves_a_sign = side == 0 && e->op == OP_SUBTRACT && !drops_sign;
        if (!leaves_a_sign && is_number(written_meaning(w, e->operands[side], NULL, 0), 0.0)) {
            return tidied(w, e->operands[1 - side], drops_sign);
        }
    }
    Expression node = *e;
    for (size_t i = 0; i < 3 && node.operands[i] != NULL; i++) {
        const bool is_printed = e->op != OP_LAPLACIAN || i == 0;
        node.operands[i] =
            tidied(w, is_printed ? e->operands[i] : e->operands[0], drops_sign && is_linear);
    }
    const Expression *first = node.operands[0];
    if (first == NULL || node.operands[1] == NULL) {
        return forest_add(forest, node);
    }
    if (e->op == OP_DERIVATIVE && first->op == OP_DERIVATIVE && !w->nests_diff) {
        AUTO_FREE char *both =
            formatted("%s, %s", first->operands[1]->name, node.operands[1]->name);
        node.operands[0] = first->operands[0];
        node.operands[1] = leaf_named(w->c, both, CASE_SLOT);
    }
    return e->op == OP_MULTIPLY ? flat_product(forest, first, node.operands[1])
                                : forest_add(forest, node);
}

const char *written_text(const WrittenEquations *w, const Expression *tree) {
    const Expression *shown = tidied(w, tree, true);
    AUTO(text_free) Text text = {0};
    if (!expression_print(shown, IN_PLAIN, &text, IGNORED_ERROR)) {
        return "…";
    }
    /* The printer brackets all but a name, a number and a call. */
    const size_t bracketed = text.data[0] == '(';
    return arena_printf(&w->c->arena, "%.*s", (int)(text.length - 2 * bracketed),
                        text.data + bracketed);
}
