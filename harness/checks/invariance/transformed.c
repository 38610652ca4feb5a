/* Choosing a transform, and judging the solve that it gives. */
#include "harness/case/plug_in.h"
#include "harness/checks/invariance/invariance.h"
#include "harness/drivers/transform/result.h"

/* As a fraction of a field's peak. A sign or a scale that is missing from the case makes a larger
 * difference than this, and rounding to single precision a smaller one. */
static const double SLIGHT_DIFFERENCE = 1e-5;

void add_solves_on_other_axes(const Run *run, Symmetry symmetry, AxisGroups groups, Needs *needs) {
    /* By the bits of their axes. */
    static const struct {
        const char *name, *phrase;
    } SOLVES[] = {[0] = {"transformed", "the transformed run"},
                  [1] = {"mirror-x", "the run that is mirrored in x"},
                  [2] = {"mirror-y", "the run that is mirrored in y"},
                  [4] = {"mirror-z", "the run that is mirrored in z"},
                  [3] = {"swap-xy", "the run with x and y exchanged"},
                  [5] = {"swap-xz", "the run with x and z exchanged"},
                  [6] = {"swap-yz", "the run with y and z exchanged"}};
    for (size_t i = 0; i < groups.count; i++) {
        const unsigned which = groups.count > 1 ? groups.axes[i] : 0;
        needs_add(needs, (Changes){.name = SOLVES[which].name,
                                   .phrase = SOLVES[which].phrase,
                                   .transformed = true,
                                   .transform = transform_of(symmetry, groups.axes[i], run)});
    }
}

/* Every usual quantity is tiny in one of the two sets, and so crosses any absolute threshold, and
 * yet it stays in the range of single precision. No scale is a power of two, so a number that is
 * kept in single precision is rounded differently. The mass has the scale of a density here. */
static const double SCALES[2][BASE_UNITS] = {{1.6180339887e-12, 1.3717421125e-9, 0.7390851332e-12,
                                              2.7182818285e-9, 0.5772156649e-7, 1.4142135624e8},
                                             {0.6931471806e8, 0.8414709848e6, 1.7320508076e16,
                                              1.2020569032e7, 2.2360679775e6, 0.9159655942e-9}};

static bool has_plug_in_parameters(const Case *c) {
    bool has_all = c->result == NULL;
    for (const char *const *name = PLUG_IN->parameters; *name != NULL; name++) {
        has_all = has_all && case_parameter(c, *name) != NULL;
    }
    return has_all;
}

bool has_tolerance(const Check *check, const Run *run) {
    const Tolerance tolerance = agreement_tolerance(check, run);
    return tolerance.atol + tolerance.rtol + tolerance.peak_rtol > 0.0;
}

void add_solves_in_other_units(const Check *check, const Run *run, List scaled, Needs *needs) {
    static const char *const NAMES[] = {"tiny", "slow"};
    static const char *const PHRASES[2][2] = {
        {"the run with tiny lengths, densities and times",
         "the run with tiny speeds and pressures"},
        {"the run in the first other units", "the run in the second other units"}};
    for (size_t set = 0; set < COUNT(SCALES); set++) {
        Changes changes = {.name = NAMES[set],
                           .phrase = PHRASES[scaled.given][set],
                           .transformed = true,
                           .transform = NO_TRANSFORM};
        double *scales = changes.transform.scales;
        for (BaseUnit unit = 0; has_tolerance(check, run) && unit < BASE_UNITS; unit++) {
            if (!scaled.given || json_has_string(scaled.node, BASE_UNIT_NAMES[unit])) {
                scales[unit] = SCALES[set][unit];
            }
        }
        const double length = transform_scale(&changes.transform, UNIT_LENGTH);
        scales[UNIT_MASS] *= length * length * length;
        if (has_plug_in_parameters(run->c)) {
            PLUG_IN->change_units(run, set == 1, &changes);
        }
        needs_add(needs, changes);
    }
}

/* Those of the compared fields that the solver wrote itself, or else all that it did. */
static Words written_fields(Judging *j, const Snapshot *result, const Snapshot *image) {
    AUTO(words_free) Words compared = compared_fields(j->check, result);
    const cJSON *derived = json_get(j->c->result, "derive");
    Words names = {0};
    for (size_t i = 0; i < compared.count; i++) {
        const char *name = compared.items[i];
        if (json_get(derived, name) == NULL && snapshot_field(&j->arena, image, name).count > 0) {
            words_add(&names, name);
        }
    }
    for (size_t p = 0, found = names.count; found == 0 && p < image->count; p++) {
        if (json_get(derived, image->parts[p].name) == NULL) {
            words_add(&names, image->parts[p].name);
        }
    }
    return names;
}

/* Whether the solver's own numbers for the transformed problem were those for the original one.
 * Brought back, they are then the same as the original's when that is brought back. */
static bool went_unnoticed(Judging *j, const ResultPair *pair) {
    const Run *run = pair->base.run;
    const Snapshot *base = output_of(j, pair->base, check_time_index(j->check, run));
    const Snapshot *changed = output_of(j, pair->changed, check_time_index(j->check, run));
    Transform transform = pair->changed.changes->transform;
    Snapshot image;
    if (base == NULL || changed == NULL ||
        !transform_place(&transform, run, output_of(j, pair->base, run->time_count - 1),
                         IGNORED_ERROR) ||
        !transform_back(&j->arena, run, &transform, base, base, &image, IGNORED_ERROR)) {
        return false;
    }
    AUTO(words_free) Words names = written_fields(j, base, &image);
    return fields_agree(j, pair, &names, changed, &image);
}

/* What the case may have failed to declare, for a solve that broke down or does not agree. */
static const char *likely_omission(Judging *j, ResultPair pair) {
    const Run *run = pair.base.run;
    const Transform *transform = &pair.changed.changes->transform;
    const Snapshot *base = output_of(j, pair.base, check_time_index(j->check, run));
    const Snapshot *changed = output_of(j, pair.changed, check_time_index(j->check, run));
    if (base == NULL) {
        return NULL;
    }
    if (changed == NULL) {
        return changes_units(transform) ? unscaled_constants(j, run) : NULL;
    }
    AUTO(words_free) Words names = compared_fields(j->check, base);
    pair.more_peak_rtol = SLIGHT_DIFFERENCE;
    const bool shifts = transform->shift[0] + transform->shift[1] + transform->shift[2] > 0;
    if (shifts || fields_agree(j, &pair, &names, changed, base)) {
        return NULL;
    }
    if (changes_units(transform)) {
        return unscaled_constants(j, run);
    }
    const char *misdirected = misdirected_field(j, &pair, &names, changed, base);
    return misdirected != NULL ? misdirected : undirected_names(j, run, base);
}

static ResultPair pair_with_main(const Judging *j, const Changes *changes, bool is_only_one) {
    return (ResultPair){.changed = {j->runs[0], changes},
                        .base = {j->runs[0], &MAIN_SOLVE},
                        .counterpart = {.id = is_only_one ? "unchanged" : changes->name,
                                        .name = "unchanged run",
                                        .result = is_only_one ? NULL : changes->phrase},
                        .uses_vector_peak = !solver_can(j->c, KEEPS_EVERY_DIGIT)};
}

/* A problem may be its own image along some of the axes. One solve that gave other numbers shows
 * that the solver takes its data from the case. */
void judge_transformed(Judging *j, const Needs *needs) {
    static const char SAME_NUMBERS[] =
        "the solver gave the same numbers for the transformed problem as for the original, so it "
        "may not take its data from the case. If the problem is its own image, it is one for the "
        "check \"symmetry\"";
    const bool is_built_in = solver_can(j->c, KEEPS_EVERY_DIGIT);
    bool noticed = is_built_in;
    for (size_t i = 0; !noticed && i < needs->count; i++) {
        const ResultPair pair = pair_with_main(j, &needs->others[i], needs->count == 1);
        noticed = !went_unnoticed(j, &pair);
    }
    for (size_t i = 0; i < needs->count; i++) {
        const ResultPair pair = pair_with_main(j, &needs->others[i], needs->count == 1);
        const cJSON *last = last_measurement(j);
        judge_results(j, &pair);
        if (j->outcome != MET && !is_built_in) {
            add_to_failures(j, last, noticed ? likely_omission(j, pair) : SAME_NUMBERS);
        }
    }
    if (j->outcome == MET && !noticed) {
        judge_doubt(j, DOUBT_SAME_INPUT, SAME_NUMBERS);
    }
}
