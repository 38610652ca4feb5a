/* The exact solution, the sources and the description of a transformed problem. */
#include "harness/drivers/transform/problem.h"

#include "harness/drivers/transform/dimensions.h"
#include "harness/drivers/transform/directions.h"
#include "harness/expression/algebra.h"

#include <math.h>

/* As a fraction of the period. A point that rounding puts just below the low end is at that end. */
static const double AT_THE_SEAM = 1e-9;

/* Each of x, y, z and t of the original problem, as an expression of the transformed one's. */
typedef struct {
    const Expression *of[VAR_T + 1];
} Originals;

static const Expression *scaled_variable(Forest *forest, const Case *c, size_t slot, double scale) {
    const Expression *variable =
        expression_rewrite(forest, scope_tree(c->scope, RESERVED_NAMES[slot]), (Replacer){0});
    return expression_of(forest, OP_DIVIDE, variable, expression_number(forest, scale));
}

/* A formula need not repeat, as that of a pulse does not. So a shifted point is wrapped around. */
static const Expression *wrapped(Forest *forest, const Run *run, size_t axis, const Expression *x) {
    double ends[2];
    stated_ends(run, axis, ends);
    const double period = ends[1] - ends[0];
    const Expression *low = expression_number(forest, ends[0] - AT_THE_SEAM * period);
    return expression_choice(forest, expression_of(forest, OP_LESS, x, low),
                             expression_of(forest, OP_ADD, x, expression_number(forest, period)),
                             x);
}

static Originals original_coordinates(Forest *forest, const Run *run, const Transform *transform) {
    Originals original;
    for (size_t a = 0; a < 3; a++) {
        const Expression *image = scaled_variable(forest, run->c, transform->target[a],
                                                  transform_scale(transform, UNIT_LENGTH));
        const Expression *offset = expression_number(forest, transform->offset[a]);
        const Expression *x = transform->mirrored[a]
                                  ? expression_of(forest, OP_SUBTRACT, offset, image)
                                  : expression_of(forest, OP_SUBTRACT, image, offset);
        original.of[a] = transform->shift[a] > 0 ? wrapped(forest, run, a, x) : x;
    }
    original.of[VAR_T] = scaled_variable(forest, run->c, VAR_T, transform_time(transform, 1.0));
    return original;
}

static const Expression *put_in_coordinate(void *context, Forest *forest, const Expression *node) {
    const Originals *original = context;
    (void)forest;
    return node->op == OP_VARIABLE && node->slot <= VAR_T ? original->of[node->slot] : node;
}

static bool transform_statements(Forest *forest, Arena *arena, const Run *run,
                                 const Transform *transform, bool are_sources,
                                 Statements *statements, Error *error) {
    const Statements given = *statements;
    Originals original = original_coordinates(forest, run, transform);
    AUTO(words_free) Words names = {0};
    statements->items = TAKE(arena, Stated, given.count);
    for (size_t i = 0; i < given.count; i++) {
        words_add(&names, given.items[i].name);
        statements->items[i] = given.items[i];
        statements->items[i].tree = expression_number(forest, NAN);
    }
    for (size_t i = 0; i < given.count; i++) {
        const Stated *item = &given.items[i];
        const NameImage image = component_image(arena, run->c, transform, item->name, &names);
        const size_t place = image.name != NULL ? words_find(&names, image.name) : names.count;
        Dimension dimension = {0};
        if (place == names.count) {
            return fail(error,
                        "the %s %s would become %s, which the case does not have; give that too, "
                        "even if it is 0, or list %s in \"not_vectors\" if it is a scalar",
                        are_sources ? "source of" : "exact", item->name,
                        image.name != NULL ? image.name : "another component", item->name);
        }
        if (changes_units(transform) &&
            !(are_sources ? source_dimension(run, i, &dimension, error)
                          : field_dimension(run, item->name, &dimension, error))) {
            return false;
        }
        const double scale = dimension_scale(transform, dimension);
        statements->items[place].tree = expression_of(
            forest, OP_MULTIPLY, expression_number(forest, image.sign * scale),
            expression_rewrite(forest, item->tree, (Replacer){put_in_coordinate, &original}));
    }
    return true;
}

bool transform_functions(Forest *forest, Arena *arena, const Run *run, const Transform *transform,
                         Functions *functions, Error *error) {
    const bool has_sources =
        transform_statements(forest, arena, run, transform, true, &functions->sources, error);
    return transform_statements(forest, arena, run, transform, false, &functions->exact, error) &&
           has_sources;
}

static void describe_domain(const Run *run, const Transform *transform, cJSON *domain) {
    const DomainSection *stated = &run->c->domain;
    const double scale = transform_scale(transform, UNIT_LENGTH);
    cJSON *periodic = stated->periodic != NULL ? json_put_array(domain, "periodic") : NULL;
    double volume = run_value(run, stated->volume);
    for (size_t a = 0; a < 3; a++) {
        const char *target = AXIS_NAMES[transform->target[a]];
        cJSON_DeleteItemFromObjectCaseSensitive(domain, target);
        cJSON *ends = stated->axes[a] != NULL ? json_put_array(domain, target) : NULL;
        JSON_EACH(end, stated->axes[a]) {
            json_put_number(ends, NULL, scale * run_value(run, end));
        }
        volume *= ends != NULL ? scale : 1.0;
        if (periodic != NULL && run->periodic[a]) {
            json_put_text(periodic, NULL, target);
        }
    }
    if (stated->volume != NULL) {
        json_put_number(domain, "volume", volume);
    }
}

/* The formula of the statement that was read from `node`, or null if it is too long for a text. */
static cJSON *formula_from(const Run *run, Statements statements, const cJSON *node) {
    if (cJSON_IsArray(node)) {
        cJSON *list = cJSON_CreateArray();
        JSON_EACH(item, node) {
            json_put(list, NULL, formula_from(run, statements, item));
        }
        return list;
    }
    for (size_t i = 0; i < statements.count; i++) {
        const Stated *item = &statements.items[i];
        AUTO(forest_free) Forest forest = {0};
        AUTO(text_free) Text text = {0};
        if (item->node == node &&
            expression_print(run_tree(&forest, run, item->tree), IN_PLAIN, &text, IGNORED_ERROR)) {
            return cJSON_CreateString(text_string(&text));
        }
    }
    return cJSON_CreateNull();
}

static void describe_formulas(const Run *run, const char *section, Statements statements,
                              cJSON *problem) {
    cJSON *copy = json_get(problem, section);
    JSON_EACH(member, cJSON_IsObject(copy) ? case_get(run->c, section, NULL) : NULL) {
        json_put(copy, member->string, formula_from(run, statements, member));
    }
}

void transform_description(const Run *run, const Transform *transform, Functions functions,
                           cJSON *problem) {
    AUTO_JSON cJSON *changed = changed_constants(run, transform);
    JSON_EACH(value, changed) {
        const char *section = case_parameter(run->c, value->string) ? "parameters" : "define";
        json_put_copy(json_get(problem, section), value->string, value);
    }
    if (json_get(problem, "domain") != NULL) {
        describe_domain(run, transform, json_get(problem, "domain"));
    }
    describe_formulas(run, "exact", functions.exact, problem);
    describe_formulas(run, "sources", functions.sources, problem);
}
