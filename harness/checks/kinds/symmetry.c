#include "harness/checks/invariance/invariance.h"
#include "harness/data/numerics/variation.h"
#include "harness/drivers/transform/result.h"

/* In the order of Symmetry. */
static const char *const SYMMETRY_NAMES[] = {"mirror", "swap_axes", "rotation", NULL};

/* As a fraction of a field's size: a variation that is no larger is only round-off. */
static const double ROUND_OFF = 1e-12;

typedef struct {
    Word under;
} Keys;

static const Key KEYS[] = {{.keys = COMMON_CHECK_KEYS},
                           {"under", KEY_CHOICE,
                            "What takes the result onto itself. A rotation is a quarter turn.",
                            .required = true, .choices = SYMMETRY_NAMES, INTO(Keys, under)},
                           {.keys = AXES_KEYS},
                           {.keys = AGREEMENT_KEYS},
                           {0}};

TYPED_KEYS(Keys, keys_of, KEYS)

static int symmetry_of(const Check *check) {
    return position_in(SYMMETRY_NAMES, keys_of(check, NULL).under.text);
}

static void read(Check *check) {
    view_read(check, agreement_keys(check, NULL).fields.node);
}

static void resolve(const Check *check, const Run *run) {
    const Keys k = keys_of(check, NULL);
    if (symmetry_of(check) >= 0) {
        require_axes(check, run, (Symmetry)symmetry_of(check), k.under.node);
    }
}

static AxisGroups groups_of(const Check *check) {
    return axis_groups(check, (Symmetry)symmetry_of(check), false);
}

static const char *image_words(Judging *j, unsigned axes) {
    static const char *const NOUNS[] = {"mirror image in", "image under an exchange of",
                                        "image under a quarter turn in"};
    return worded(j, "%s %s", NOUNS[symmetry_of(j->check)], axes_words(j, axes, " and "));
}

static const char *claim(Judging *j) {
    const AxisGroups groups = groups_of(j->check);
    AUTO(text_free) Text words = {0};
    for (size_t i = 0; i < groups.count; i++) {
        text_join(&words, ", and its own ", image_words(j, groups.axes[i]));
    }
    return worded(j, "The result is its own %s%s", text_string(&words), tolerance_words(j));
}

/* A uniform field is its own image whatever the solver does, and so is one that varies by less than
 * the tolerances. */
static bool any_varies(Judging *j, const Snapshot *result, const Words *names, unsigned axes) {
    const Tolerance tolerance = agreement_tolerance(j->check, j->runs[0]);
    for (size_t i = 0; i < names->count; i++) {
        Field field;
        if (!view_quietly(j, j->runs[0], result, names->items[i], true, &field)) {
            continue;
        }
        const double peak =
            fmax(field_norm(field, NORM_LINF, NULL), vector_peak(j->c, result, names->items[i]));
        const double allowed =
            tolerance.atol + (tolerance.rtol + tolerance.peak_rtol + ROUND_OFF) * peak;
        for (size_t p = 0; p < field.count; p++) {
            if (variation_along(&field.parts[p], axes) > allowed) {
                return true;
            }
        }
    }
    return false;
}

static void judge_image(Judging *j, const Snapshot *result, unsigned axes) {
    const Run *run = j->runs[0];
    const char *words = image_words(j, axes);
    const ResultPair pair = {{run, &MAIN_SOLVE},
                             {run, &MAIN_SOLVE},
                             {worded(j, "image-%s", axes_words(j, axes, "")), words},
                             .uses_vector_peak = true};
    const cJSON *last = last_measurement(j);
    Transform transform = transform_of((Symmetry)symmetry_of(j->check), axes, run);
    Snapshot image;
    Error error;
    transform_about_centre(&transform, run, result);
    if (!transform_back(&j->arena, run, &transform, result, result, &image, &error)) {
        judge_error(j, run, "%s", error.text);
        return;
    }
    AUTO(words_free) Words names = fields_of_both(j->check, result, &image);
    judge_fields(j, &pair, &names, result, &image);
    if (j->outcome == MISSED) {
        add_to_failures(j, last, misdirected_field(j, &pair, &names, &image, result));
    } else if (j->outcome == MET && !any_varies(j, result, &names, axes)) {
        judge_doubt(j, DOUBT_UNIFORM,
                    worded(j,
                           "no field that is compared varies along %s by more than the tolerances, "
                           "so it cannot differ from its %s",
                           axes_words(j, axes, " or "), words));
    }
}

static void judge(Judging *j) {
    const Snapshot *result = judged_snapshot(j, j->runs[0]);
    if (result == NULL) {
        return;
    }
    const AxisGroups groups = groups_of(j->check);
    Error error;
    if (!require_every_field(j->check, result, &error)) {
        judge_error(j, j->runs[0], "%s", error.text);
    }
    for (size_t i = 0; i < groups.count; i++) {
        judge_image(j, result, groups.axes[i]);
    }
}

const CheckKind SYMMETRY_CHECK = {
    .name = "symmetry",
    .summary = "One result is its own image under a mirror, an exchange of axes or a quarter turn.",
    .keys = KEYS,
    .judges_start = true,
    .cause = BROKEN_INVARIANCE,
    .read = read,
    .resolve = resolve,
    .claim = claim,
    .judge = judge,
};
