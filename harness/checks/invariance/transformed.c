/* Choosing a transform, and judging the solve that it gives. */
#include "harness/case/plug_in.h"
#include "harness/checks/invariance/invariance.h"
#include "harness/drivers/transform/dimensions.h"
#include "harness/drivers/transform/problem.h"
#include "harness/drivers/transform/result.h"

unsigned chosen_axes(const Case *c, List listed) {
    unsigned axes = (1U << c->dimensions) - 1;
    for (size_t a = 0; a < 3; a++) {
        const bool is_stated =
            c->domain.axes[a] != NULL || json_has_string(c->domain.periodic, AXIS_NAMES[a]);
        axes |= is_stated ? 1U << a : 0;
    }
    axes = listed.given ? 0 : axes != 0 ? axes : c->manufactured->live & USES_SPACE;
    for (size_t i = 0; i < listed.count; i++) {
        const int axis = position_in(AXIS_NAMES, list_word(listed, i));
        axes |= axis >= 0 ? 1U << axis : 0;
    }
    return axes;
}

/* A change that moves nothing would pass for any solver. */
void require_axes(const Run *run, Symmetry symmetry, List listed, const cJSON *under) {
    static const char *const NEEDED[] = {[MIRROR] = "an axis",
                                         [SWAP_AXES] = "two axes",
                                         [ROTATION] = "just two axes",
                                         [SHIFT] = "a periodic axis"};
    Case *c = run->c;
    const unsigned axes = chosen_axes(c, listed);
    size_t usable = 0;
    for (size_t a = 0; a < 3; a++) {
        const bool exists = c->dimensions == 0 || a < c->dimensions;
        const bool can = exists && (symmetry != SHIFT || run->periodic[a]);
        if (!(axes >> a & 1U)) {
            continue;
        }
        usable += can;
        if (listed.given && !can) {
            case_problem(c, listed.node, "the %s has no %s%s axis",
                         c->grid.node != NULL ? "grid" : "domain",
                         symmetry == SHIFT ? "periodic " : "", AXIS_NAMES[a]);
        } else if (can && symmetry == SHIFT && stated_period(run, a) == 0.0) {
            case_problem(c, under, "a shift needs the period; give its ends in domain.%s",
                         AXIS_NAMES[a]);
        }
    }
    const bool exchanges = symmetry == SWAP_AXES || symmetry == ROTATION;
    if (usable < (exchanges ? 2U : 1U) || (symmetry == ROTATION && usable > 2)) {
        case_problem(c, under, "it needs %s%s", NEEDED[symmetry],
                     symmetry != SHIFT      ? "; give the \"axes\""
                     : c->grid.node == NULL ? "; list those in domain.periodic"
                                            : "");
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

Changes in_other_units(const Run *run, List scaled, bool slow) {
    static const char *const PHRASES[2][2] = {
        {"the run with tiny lengths, densities and times",
         "the run with tiny speeds and pressures"},
        {"the run in the first other units", "the run in the second other units"}};
    Changes changes = {.name = slow ? "slow" : "tiny",
                       .phrase = PHRASES[scaled.given][slow],
                       .transformed = true,
                       .transform = NO_TRANSFORM};
    double *scales = changes.transform.scales;
    for (BaseUnit unit = 0; run->c->units != NULL && unit < BASE_UNITS; unit++) {
        if (!scaled.given || json_has_string(scaled.node, BASE_UNIT_NAMES[unit])) {
            scales[unit] = SCALES[slow][unit];
        }
    }
    const double length = transform_scale(&changes.transform, UNIT_LENGTH);
    scales[UNIT_MASS] *= length * length * length;
    if (has_plug_in_parameters(run->c)) {
        PLUG_IN->change_units(run, slow, &changes);
    }
    return changes;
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
static bool went_unnoticed(Judging *j, const ResultPair *pair, const Snapshot *changed,
                           const Snapshot *base) {
    const Run *run = pair->base.run;
    Transform transform = pair->changed.changes->transform;
    Snapshot image;
    if (!transform_place(&transform, run, output_of(j, pair->base, run->time_count - 1),
                         IGNORED_ERROR) ||
        !transform_back(&j->arena, run, &transform, base, base, &image, IGNORED_ERROR)) {
        return false;
    }
    AUTO(words_free) Words names = written_fields(j, base, &image);
    return fields_agree(j, pair, &names, changed, &image);
}

/* A constant that the case forgot to give dimensions is the likeliest mistake of its own. */
static const char *unscaled_constants(Judging *j, const Run *run) {
    AUTO(words_free) Words names = constant_names(run);
    AUTO(text_free) Text listed = {0};
    for (size_t i = 0; j->c->units != NULL && i < names.count; i++) {
        const char *name = names.items[i];
        const Parameter *parameter = case_parameter(j->c, name);
        Dimension dimension;
        if (json_get(j->c->units, name) == NULL && (parameter == NULL || !parameter->is_text) &&
            constant_dimension(run, name, &dimension, IGNORED_ERROR) && !dimension.fits_any &&
            same_dimension(dimension, (Dimension){0})) {
            text_join(&listed, ", ", name);
        }
    }
    return listed.length > 0
               ? worded(j, "with no entry in \"units\", these were not scaled: %.200s", listed.data)
               : NULL;
}

void judge_transformed(Judging *j, const Changes *changes, Counterpart counterpart) {
    const Run *run = j->runs[0];
    const bool scales = changes_units(&changes->transform);
    const bool is_built_in = solver_can(j->c, KEEPS_EVERY_DIGIT);
    const ResultPair pair = {
        {run, changes}, {run, &MAIN_SOLVE}, counterpart, .is_turn = !is_built_in};
    const cJSON *last = last_measurement(j);
    const size_t time = check_time_index(j->check, run);
    const bool judged = judge_results(j, &pair);
    const Snapshot *base = output_of(j, pair.base, time);
    const Snapshot *changed = output_of(j, pair.changed, time);
    if (judged && !is_built_in && j->outcome <= MISSED && went_unnoticed(j, &pair, changed, base)) {
        add_to_failures(j, last,
                        "the solver gave the same numbers as in the unchanged run, so it may not "
                        "take its data from the case");
        if (j->outcome == MET) {
            judge_doubt(j, DOUBT_SAME_INPUT,
                        worded(j,
                               "the solver gave the same numbers in %s as in the unchanged one. "
                               "Either the problem is its own image, which is for the check "
                               "\"symmetry\", or the solver does not take its data from the case",
                               changes->phrase));
        }
        return;
    }
    if (judged && j->outcome == MISSED) {
        AUTO(words_free) Words names = compared_fields(j->check, base);
        add_to_failures(j, last, first_differing_output(j, &pair));
        add_to_failures(j, last,
                        scales || is_built_in ? NULL
                                              : misdirected_field(j, &pair, &names, changed, base));
    }
    const bool broke_down = base != NULL && changed == NULL;
    if (scales && (j->outcome == MISSED || broke_down)) {
        add_to_failures(j, last, unscaled_constants(j, run));
    }
}
