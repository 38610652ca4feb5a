/* The parameters and defines of a transformed problem. */
#include "harness/case/manufactured/written.h"
#include "harness/drivers/transform/dimensions.h"
#include "harness/drivers/transform/directions.h"
#include "harness/drivers/transform/problem.h"
#include "harness/expression/algebra.h"

#include <math.h>

/* Exchanging the terms of a sum changes its last digits. */
static const double REORDERED = 1e-14;

static cJSON *original_constant(const Run *run, const char *name) {
    const Parameter *parameter = case_parameter(run->c, name);
    return parameter != NULL ? cJSON_Duplicate(parameter_value(parameter, run->index), true)
                             : cJSON_CreateNumber(run_value(run, json_get(run->c->defines, name)));
}

static Transform axes_reversed(const Transform *transform) {
    Transform inverse = NO_TRANSFORM;
    for (size_t a = 0; a < 3; a++) {
        inverse.target[transform->target[a]] = a;
        inverse.mirrored[transform->target[a]] = transform->mirrored[a];
    }
    return inverse;
}

/* The constant whose value this one gets. */
static NameImage origin_of(const Case *c, const Transform *transform, const char *name) {
    const Transform inverse = axes_reversed(transform);
    return constant_image(c, &inverse, name);
}

/* Whether it changes sign, or trades values with another constant. */
static bool is_turned(const Case *c, const Transform *transform, const char *name) {
    const NameImage origin = origin_of(c, transform, name);
    return !same_text(origin.name, name) || origin.sign != 1.0;
}

static cJSON *turned_and_scaled(const Run *run, const Transform *transform, const char *name,
                                Error *error) {
    const NameImage origin = origin_of(run->c, transform, name);
    Dimension dimension = {0};
    if (origin.name == NULL || !is_users_name(run->c, origin.name)) {
        describe(error,
                 "%s would be exchanged with a constant that its list does not have; add one, even "
                 "if it is 0, or choose other \"axes\"",
                 name);
        return NULL;
    }
    if (changes_units(transform) && !constant_dimension(run, name, &dimension, error)) {
        return NULL;
    }
    AUTO_JSON cJSON *value = original_constant(run, origin.name);
    const double factor = origin.sign * dimension_scale(transform, dimension);
    const double number = factor * json_value(value) + 0.0; /* the sum turns −0 into 0 */
    if (cJSON_IsString(value) && factor == 1.0) {
        return cJSON_Duplicate(value, true);
    }
    if (!isfinite(number) || (number == 0.0 && json_value(value) != 0.0)) {
        describe(error, "%s cannot be multiplied by %g: it is text, varies, or is out of range",
                 origin.name, factor);
        return NULL;
    }
    return cJSON_CreateNumber(number);
}

/* Puts into written trees what the solver of the transformed problem has for each name. */
typedef struct {
    const Run *run;
    const Transform *transform;
    WrittenEquations written;
    Statements fields;
    const Expression **of_name; /* what stands for each written name, once that is known */
    Error *error;
    bool failed;
} Substitution;

static const Expression *constant_put_in(Substitution *s, Forest *forest, const char *name) {
    AUTO_JSON cJSON *value = turned_and_scaled(s->run, s->transform, name, s->error);
    s->failed = value == NULL;
    return expression_number(forest, json_value(value));
}

static const Expression *put_in(void *context, Forest *forest, const Expression *node) {
    Substitution *s = context;
    const Case *c = s->run->c;
    if (!s->failed && node->op == OP_VARIABLE && node->uses == 0) {
        return constant_put_in(s, forest, node->name);
    }
    if (s->failed || node->op != OP_UNKNOWN) {
        return node;
    }
    /* The node is a copy, and the written names are known by the leaves in the case's forest. */
    const WrittenName *name = written_name(&s->written, forest_add(scope_forest(c->scope), *node));
    const Stated *field = exact_field(c, node->name);
    if (name == NULL || (!name->is_of_set && field != NULL)) {
        /* A velocity that "exact" leaves out is 0. */
        field = field != NULL ? stated_named(s->fields, field->name) : NULL;
        return field != NULL ? run_tree(forest, s->run, field->tree)
                             : expression_number(forest, 0.0);
    }
    const bool is_listed = !name->is_of_set && is_turned(c, s->transform, node->name) &&
                           isfinite(run_value(s->run, json_get(c->defines, node->name)));
    if (name->definition == NULL || is_listed) {
        return constant_put_in(s, forest, node->name);
    }
    const Expression **kept = &s->of_name[name - s->written.names];
    if (*kept == NULL) {
        *kept = expression_rewrite(forest, name->definition, (Replacer){put_in, s});
    }
    return *kept;
}

/* Of one of the trees in `lefts`. NULL on failure. */
static const Expression *substituted(Forest *forest, Substitution s, size_t place) {
    AUTO_FREE const Expression **of_name = NEW(const Expression *, s.written.name_count);
    s.of_name = of_name;
    const Expression *tree =
        expression_rewrite(forest, s.written.lefts[place], (Replacer){put_in, &s});
    return s.failed ? NULL : tree;
}

const Expression *transformed_equation(Forest *forest, const Run *run, const Transform *transform,
                                       size_t place, Statements fields, Error *error) {
    const Substitution s = {run, transform, written_equations(run->c), fields, .error = error};
    return substituted(forest, s, place);
}

/* With nx and ny exchanged, dx = 1/nx should follow, and dt = 0.1/nx should not. We cannot tell
 * which a define is, unless the case uses it as a time. */
static bool require_unaffected(const Run *run, const Transform *transform, const cJSON *define,
                               Error *error) {
    const char *name = define->string;
    if (changes_units(transform) || is_turned(run->c, transform, name) ||
        json_has_string(run->c->time.node, name)) {
        return true;
    }
    AUTO(forest_free) Forest forest = {0};
    const Substitution s = {run, transform, written_expression(run->c, define), .error = error};
    const Expression *followed = substituted(&forest, s, 0);
    const double own = run_value(run, define);
    return followed != NULL &&
           (fabs(followed->number - own) <= REORDERED * fabs(own) ||
            fail(error,
                 "the define %s depends on a constant that is exchanged or mirrored; list it in "
                 "\"per_axis\" or \"vectors\" too, or make it a value in \"time\" if it is to stay",
                 name));
}

cJSON *transformed_constant(const Run *run, const Transform *transform, const char *name,
                            Error *error) {
    const cJSON *define = json_get(run->c->defines, name);
    return define == NULL || require_unaffected(run, transform, define, error)
               ? turned_and_scaled(run, transform, name, error)
               : NULL;
}

Words constant_names(const Run *run) {
    const Case *c = run->c;
    Words names = {0};
    for (size_t i = 0; i < c->parameter_count; i++) {
        words_add(&names, c->parameters[i].name);
    }
    JSON_EACH(define, c->defines) {
        if (isfinite(run_value(run, define))) {
            words_add(&names, define->string);
        }
    }
    return names;
}

cJSON *changed_constants(const Run *run, const Transform *transform) {
    AUTO(words_free) Words names = constant_names(run);
    cJSON *changed = cJSON_CreateObject();
    for (size_t i = 0; i < names.count; i++) {
        AUTO_JSON cJSON *own = original_constant(run, names.items[i]);
        AUTO_JSON cJSON *value = turned_and_scaled(run, transform, names.items[i], IGNORED_ERROR);
        if (value != NULL && !json_equal(value, own)) {
            json_put_copy(changed, names.items[i], value);
        }
    }
    return changed;
}
