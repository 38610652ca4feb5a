#include "harness/truth/known/forcing.h"

#include "harness/case/manufactured/manufactured.h"
#include "harness/case/manufactured/samples.h"

#include <math.h>

/* The result's own points, at times that are spread over the run. These find a source that is
 * narrower than the gaps between other samples. */
static Samples samples_on(Arena *arena, const Support *on, double end) {
    const Samples samples = samples_create(arena, on->count);
    for (size_t i = 0; i < on->count; i++) {
        double position[3] = {0.0};
        support_position(on, i, position);
        for (size_t a = 0; a < 3; a++) {
            samples.at[a][i] = position[a];
        }
        samples.at[VAR_T][i] = end * fmod((double)i * M_SQRT2, 1.0);
    }
    return samples;
}

/* Along an axis whose ends the case does not state, the box is as long as these points reach. */
static void fit_guesses_to(Samples points, SampleRange *range) {
    for (size_t a = 0; a < 3; a++) {
        if (range->guessed >> a & 1U) {
            range->low.at[a] = INFINITY;
            range->high.at[a] = -INFINITY;
            for (size_t i = 0; i < points.count; i++) {
                range->low.at[a] = fmin(range->low.at[a], points.at[a][i]);
                range->high.at[a] = fmax(range->high.at[a], points.at[a][i]);
            }
        }
    }
}

/* The first source that does not vanish, or NULL. */
static const Stated *acting_source(const Run *run, const Support *on) {
    const Statements sources = run->c->manufactured->sources;
    AUTO(arena_free) Arena arena = {0};
    AUTO(forest_free) Forest forest = {0};
    SampleRange range = sample_range_of(run);
    const Samples on_result =
        on != NULL ? samples_on(&arena, on, range.high.at[VAR_T]) : samples_in(&arena, &range);
    fit_guesses_to(on_result, &range);
    const Samples in_box = samples_in(&arena, &range);
    for (size_t i = 0; i < sources.count; i++) {
        const Expression *tree = run_tree(&forest, run, sources.items[i].tree);
        if (!vanishes_on(&forest, tree, on_result) || !vanishes_on(&forest, tree, in_box)) {
            return &sources.items[i];
        }
    }
    return NULL;
}

bool require_no_sources(Judging *j, const Run *run, const char *entry, const Support *on) {
    const Stated *source = is_forced(j->c) ? acting_source(run, on) : NULL;
    Error error;
    return source == NULL ||
           require_accepted(j->c, DOUBT_UNFORCED_REFERENCE, &error,
                            "the source of %s is not 0, and %s solves a problem with no sources, "
                            "so a solver that ignored it would pass",
                            source->name, entry) ||
           judge_inconclusive(j, run, "%s", error.text);
}
