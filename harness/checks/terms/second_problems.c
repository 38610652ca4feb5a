#include "harness/checks/terms/second_problems.h"

#include "harness/checks/terms/inseparable.h"
#include "harness/drivers/remade.h"

/* The fraction by which a warp stretches each axis at most. More would tell terms further apart,
 * but its shorter waves would need finer grids. The axes differ, so that no symmetry is left. */
static const double STRETCH[3] = {0.3, -0.25, 0.2};
/* A field is lowered by this fraction of its least value. The rest is a margin for the solver. */
static const double LOWERED_BY = 0.75;
/* A flat solution has the values from this far along the axis, where no symmetry is likely. */
static const double FLAT_AT = 0.37;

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

/* Any change along an axis would move a flow against the walls of a solid. */
static bool can_vary_along(const Study *study, size_t axis) {
    const Case *c = study->j->c;
    return c->grid.solid == NULL && c->manufactured->live >> axis & 1U &&
           study->basis.length[axis] > 0.0;
}

/* Returns whether there is anything to warp. */
static bool add_warp(const Study *study, Changes *changes) {
    bool has_an_axis = false;
    for (size_t a = 0; a < 3; a++) {
        if (can_vary_along(study, a)) {
            changes->warp[a] = warp_along(study, a);
            has_an_axis = true;
        }
    }
    changes->keeps_divergence = has_an_axis && !can_be_posed(study, changes);
    return has_an_axis;
}

typedef struct {
    double least;
    double most;
} Extremes;

static Extremes extremes_in(const Study *study, const Stated *field, SampleRange range) {
    AUTO(arena_free) Arena arena = {0};
    AUTO(forest_free) Forest forest = {0};
    const Samples samples = samples_in(&arena, &range);
    const double *values =
        sample_values(&arena, run_tree(&forest, study->probed, field->tree), samples);
    Extremes extremes = {INFINITY, -INFINITY};
    for (size_t i = 0; i < samples.count; i++) {
        extremes = (Extremes){fmin(extremes.least, values[i]), fmax(extremes.most, values[i])};
    }
    return extremes;
}

/* Whether a field is constant on one of the two sides across an axis. The solver may have that
 * value built in, as it has 0 for the velocity on a wall. */
static bool may_be_held_on_a_side(const Study *study, const Block *block, size_t axis) {
    double ends[2];
    find_ends(study, axis, ends);
    bool is_constant = false;
    for (size_t side = 0; side < 2; side++) {
        SampleRange range = likely_range(study->probed);
        range.low.at[axis] = range.high.at[axis] = ends[side];
        const Extremes on_side = extremes_in(study, block->exact, range);
        is_constant = is_constant || on_side.most - on_side.least < 1e-3 * block->scale;
    }
    return is_constant;
}

static void add_named(NamedNumbers *numbers, const char *name, double value) {
    NamedNumber *item = numbers->items;
    while (item->name != NULL) {
        item++;
    }
    *item = (NamedNumber){name, value};
}

/* A problem as it is being made. */
typedef struct {
    Changes changes;
    Text name;
    Text words;
} Draft;

static void draft_free(Draft *draft) {
    text_free(&draft->name);
    text_free(&draft->words);
}

static bool add_words(Draft *draft, const char *name, const char *words) {
    text_join(&draft->name, "-", name);
    text_join(&draft->words, ", ", words);
    return true;
}

static bool flatten(const Study *study, size_t axis, Draft *draft) {
    if (!can_vary_along(study, axis)) {
        return false;
    }
    for (size_t f = 0; f < study->basis.field_count; f++) {
        if (may_be_held_on_a_side(study, &study->basis.blocks[f], axis)) {
            return false;
        }
    }
    const double at = study->basis.low[axis] + FLAT_AT * study->basis.length[axis];
    add_named(&draft->changes.frozen, AXIS_NAMES[axis], at);
    return add_words(draft, worded(study->j, "flat-%s", AXIS_NAMES[axis]),
                     worded(study->j, "made constant along %s", AXIS_NAMES[axis]));
}

static bool halve_field(const Study *study, size_t place, Draft *draft) {
    if (place >= study->basis.field_count || study->j->c->manufactured->exact.count == 1) {
        return false;
    }
    const char *name = study->basis.blocks[place].exact->name;
    add_named(&draft->changes.amplitudes, name, 0.5);
    return add_words(draft, worded(study->j, "%s-halved", name),
                     worded(study->j, "with %s halved", name));
}

/* A field that already comes near 0 may be 0 on a wall, and must stay so. */
static bool lower_field(const Study *study, size_t place, Draft *draft) {
    if (place >= study->basis.field_count) {
        return false;
    }
    const Stated *field = study->basis.blocks[place].exact;
    const Extremes values = extremes_in(study, field, likely_range(study->probed));
    add_named(&draft->changes.offsets, field->name, -LOWERED_BY * values.least);
    return values.least > 0.2 * values.most &&
           add_words(draft, worded(study->j, "%s-lowered", field->name),
                     worded(study->j, "with %s lowered", field->name));
}

/* False if the solution cannot be altered in that way. */
static bool alter(const Study *study, size_t alteration, Draft *draft) {
    if (alteration == SLOWER) {
        draft->changes.pace = SLOW_PACE;
        return is_unsteady(study) && add_words(draft, "slower", "at a quarter of its pace");
    }
    if (alteration == WARPED) {
        return add_warp(study, &draft->changes) && add_words(draft, "warped", "unevenly stretched");
    }
    if (alteration == HALVED) {
        draft->changes.amplitude = 0.5;
        return add_words(draft, "halved", "at half its size");
    }
    /* The built-in solver keeps its total mass, and has several formulas for one field. */
    if (study->j->c->solver == NULL) {
        return false;
    }
    if (alteration < FIELD_HALVED) {
        return flatten(study, alteration - FLAT, draft);
    }
    return alteration < FIELD_LOWERED ? halve_field(study, alteration - FIELD_HALVED, draft)
                                      : lower_field(study, alteration - FIELD_LOWERED, draft);
}

const SecondProblem *pose_second_problem(const Study *study, Alterations alterations) {
    Arena *lasting = &study->j->c->arena;
    AUTO(draft_free) Draft draft = {.changes.phrase = "the second problem"};
    for (size_t a = 0; a < ALTERATION_COUNT; a++) {
        if (alterations >> a & 1U && !alter(study, a, &draft)) {
            return NULL;
        }
    }
    if (!can_be_posed(study, &draft.changes)) {
        return NULL;
    }
    draft.changes.name = arena_printf(lasting, "%s", draft.name.data);
    const SecondProblem problem = {draft.changes,
                                   arena_printf(lasting, "the same solution %s", draft.words.data)};
    return COPY_IN(&study->j->arena, &problem, 1);
}
