#include "harness/checks/terms/second_problems.h"

#include "harness/checks/terms/inseparable.h"
#include "harness/drivers/remade.h"

/* The fraction by which a warp stretches each axis at most. More would tell terms further apart,
 * but its shorter waves would need finer grids. The axes differ, so that no symmetry is left. */
static const double STRETCH[3] = {0.3, -0.25, 0.2};

static bool is_unsteady(const Study *study) {
    bool uses_time = false;
    for (size_t b = 0; b < study->basis.field_count; b++) {
        uses_time = uses_time || study->basis.blocks[b].exact->tree->uses & USES_TIME;
    }
    return uses_time && study->basis.blocks[0].time > 0.0;
}

static bool can_be_posed(const Study *study, const Changes *changes) {
    return meets_constraints(study, remade_functions(study->j->c, changes).sources);
}

/* As the case states them, or else as the results show them. The outermost points of a lattice lie
 * some fixed part of a spacing inside, so two grids show where the domain ends. */
static void find_ends(const Study *study, size_t axis, double *ends) {
    const SampleRange range = sample_range_of(study->probed);
    ends[0] = range.low.at[axis];
    ends[1] = range.high.at[axis];
    if (!(range.guessed >> axis & 1U)) {
        return;
    }
    Box boxes[2];
    double spacings[2];
    for (size_t i = 0; i < 2; i++) {
        const Support *on =
            points_of(study->j, study->sweep[study->grids - 2 + i].run, IGNORED_ERROR);
        boxes[i] = support_box(on);
        spacings[i] = (boxes[i].high[axis] - boxes[i].low[axis]) / (points_along(on, axis) - 1.0);
    }
    const double beyond =
        spacings[0] > spacings[1] ? spacings[1] / (spacings[0] - spacings[1]) : 0.0;
    ends[0] = boxes[1].low[axis] + beyond * (boxes[1].low[axis] - boxes[0].low[axis]);
    ends[1] = boxes[1].high[axis] + beyond * (boxes[1].high[axis] - boxes[0].high[axis]);
}

/* The coordinate, plus one sine wave across the domain. Both ends stay where they are. */
static const char *warp_along(const Study *study, size_t axis) {
    double ends[2];
    find_ends(study, axis, ends);
    const double wavenumber = 2.0 * M_PI / (ends[1] - ends[0]);
    return arena_printf(&study->j->c->arena, "%s + (%s)*sin(%s*(%s - (%s)))", AXIS_NAMES[axis],
                        exact_numeral(STRETCH[axis] / wavenumber).text,
                        exact_numeral(wavenumber).text, AXIS_NAMES[axis],
                        exact_numeral(ends[0]).text);
}

/* Returns whether there is anything to warp. A warp would move a flow against the walls of a solid.
 */
static bool add_warp(const Study *study, Changes *changes) {
    const Case *c = study->j->c;
    bool has_an_axis = false;
    for (size_t a = 0; c->grid.solid == NULL && a < 3; a++) {
        if (c->manufactured->live >> a & 1U && study->basis.length[a] > 0.0) {
            changes->warp[a] = warp_along(study, a);
            has_an_axis = true;
        }
    }
    changes->keeps_divergence = has_an_axis && !can_be_posed(study, changes);
    return has_an_axis;
}

const SecondProblem *pose_second_problem(const Study *study, SecondProblemKind kind) {
    static const char *const NAMES[] = {"slower", "warped", "halved"};
    Changes changes = {.name = NAMES[kind],
                       .phrase = "the second problem",
                       .pace = is_unsteady(study) ? SLOW_PACE : 0.0,
                       .amplitude = kind == HALVED ? 0.5 : 0.0};
    const bool is_warped = kind >= WARPED && add_warp(study, &changes);
    if ((kind == SLOWER && changes.pace == 0.0) || (kind == WARPED && !is_warped) ||
        !can_be_posed(study, &changes)) {
        return NULL;
    }
    SecondProblem *problem = TAKE(&study->j->arena, SecondProblem, 1);
    problem->changes = changes;
    problem->words = arena_printf(&study->j->c->arena, "%s solution%s%s",
                                  kind == HALVED ? "half of the" : "the same",
                                  changes.pace > 0.0 ? " at a quarter of its pace" : "",
                                  is_warped ? ", unevenly stretched" : "");
    return problem;
}
