/* A case can be wrong about its own symmetries and dimensions. What shows that is found here, so
 * that the solver is not blamed for it. */
#include "harness/case/manufactured/samples.h"
#include "harness/drivers/transform/dimensions.h"
#include "harness/drivers/transform/directions.h"
#include "harness/drivers/transform/problem.h"
#include "harness/expression/algebra.h"

#include <math.h>

static void place_in_range(const Run *run, const SampleRange *range, Transform *transform) {
    for (size_t a = 0; a < 3; a++) {
        transform->offset[a] = transform->mirrored[a]    ? range->low.at[a] + range->high.at[a]
                               : transform->shift[a] > 0 ? stated_period(run, a) / 3.0
                                                         : 0.0;
    }
}

/* The first samples lie on the middles of the box, where a coefficient may well jump. */
static Samples samples_of_image(Arena *arena, const SampleRange *range,
                                const Transform *transform) {
    SampleRange image = *range;
    for (size_t a = 0; a < 3; a++) {
        image.low.at[transform->target[a]] = range->low.at[a];
        image.high.at[transform->target[a]] = range->high.at[a];
    }
    Samples samples = samples_in(arena, &image);
    samples.count /= 2;
    for (size_t a = 0; a < COORDINATES; a++) {
        samples.at[a] += samples.count;
    }
    return samples;
}

/* The transformed solution must satisfy the solver's equations with the transformed sources. */
static bool require_same_equations(Forest *forest, const Run *run, const Transform *transform,
                                   Functions functions, Samples samples, Error *error) {
    for (size_t i = 0; i < functions.sources.count; i++) {
        const Stated *source = &functions.sources.items[i];
        const Expression *left =
            transformed_equation(forest, run, transform, i, functions.exact, error);
        if (left == NULL) {
            return false;
        }
        const Expression *miss =
            expression_of(forest, OP_SUBTRACT, left, run_tree(forest, run, source->tree));
        if (!vanishes_on(forest, miss, samples)) {
            return fail(error,
                        "the case's own equation %s does not have this symmetry, so no solver can. "
                        "List the components of any vector in \"vectors\", be they fields, "
                        "equations or constants such as gravity; list a scalar called u in "
                        "\"not_vectors\"; or choose other \"axes\"",
                        source->name);
        }
    }
    return true;
}

/* Tries each parameter, and each define that the case gives dimensions or a list. Any other define
 * is refused only when the solver asks for it. */
static bool review_constants(const Run *run, const Transform *transform, Error *error) {
    AUTO(words_free) Words names = constant_names(run);
    for (size_t i = 0; i < names.count; i++) {
        const char *name = names.items[i];
        const bool is_stated = changes_units(transform)
                                   ? json_get(run->c->units, name) != NULL
                                   : !same_text(constant_image(run->c, transform, name).name, name);
        if (is_stated || case_parameter(run->c, name) != NULL) {
            AUTO_JSON cJSON *value = transformed_constant(run, transform, name, error);
            if (value == NULL) {
                return false;
            }
        }
    }
    return true;
}

/* The initial state is scaled as a density and a velocity, whatever the case says. */
static bool review_units(const Run *run, Error *error) {
    const bool has_initial_state = case_get(run->c, "initial", NULL) != NULL;
    JSON_EACH(entry, run->c->units) {
        Dimension stated;
        Dimension usual;
        if (!field_dimension(run, entry->string, &stated, error)) {
            return fail(error, "units.%s: %s", entry->string, error->text);
        }
        if (has_initial_state && usual_dimension(entry->string, &usual) &&
            !same_dimension(stated, usual)) {
            return fail(error, "with a \"grid\" and an initial state, %s has the dimensions %s",
                        entry->string, dimension_words(usual).text);
        }
    }
    return true;
}

bool review_transform(const Run *run, Transform transform, Error *error) {
    const Case *c = run->c;
    AUTO(forest_free) Forest forest = {0};
    AUTO(arena_free) Arena arena = {0};
    const SampleRange range = sample_range_of(run);
    Functions functions = stated_functions(c);
    place_in_range(run, &range, &transform);
    if (changes_units(&transform) && !review_units(run, error)) {
        return false;
    }
    /* There are no formulas or constants to review for the built-in solver, which is handed values
     * on its grid, nor for another solver that reads those values and has no sources. */
    if (solver_can(c, IS_GIVEN_SOURCES) || (c->result == NULL && !is_forced(c))) {
        return true;
    }
    return review_constants(run, &transform, error) &&
           transform_functions(&forest, &arena, run, &transform, &functions, error) &&
           (c->equations == NULL || changes_units(&transform) ||
            require_same_equations(&forest, run, &transform, functions,
                                   samples_of_image(&arena, &range, &transform), error));
}

static bool require_named_times(const Run *run, Error *error) {
    JSON_EACH(key, run->c->time.node) {
        EACH_OF(time, key) {
            Dimension dimension;
            if (!expression_dimension(run, time, &dimension, error) ||
                !same_dimension(dimension, base_dimension(UNIT_TIME))) {
                return fail(error,
                            "the solver was not told the scaled time.%s: it did not read "
                            "input/problem.json, and that value is not made of names with the "
                            "dimensions of a time; give it a name, and hand the solver that",
                            key->string);
            }
        }
    }
    return true;
}

bool require_told_by_names(const Run *run, const Transform *transform, Error *error) {
    if (transform_time(transform, 1.0) != 1.0 && !require_named_times(run, error)) {
        return false;
    }
    AUTO_JSON cJSON *changed = changed_constants(run, transform);
    for (size_t a = 0; json_count(changed) == 0 && a < 3; a++) {
        if (run->periodic[a] && !run->periodic[transform->target[a]]) {
            return fail(error,
                        "%s is periodic and %s is not, and the solver was not told that they are "
                        "exchanged: it did not read input/problem.json, and no constant in "
                        "\"per_axis\" has changed",
                        AXIS_NAMES[a], AXIS_NAMES[transform->target[a]]);
        }
    }
    return true;
}
