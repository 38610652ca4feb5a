#include "harness/checks/agreement.h"
#include "harness/checks/sampling.h"
#include "harness/euler/transform.h"

typedef enum { LINEAR_SOLVER, RESTART, SWAP_AXES, MIRROR, SHIFT } Change;

static const char *const CHANGES[] = {"linear_solver", "restart", "swap_axes",
                                      "mirror",        "shift",   NULL};

static const char *const CLAIMS[] = {
    "The FFT and CHOLMOD give the same result",
    "A run that is saved half way and resumed gives the same result",
    "Exchanging the axes of the problem exchanges those of the result",
    "Mirroring the problem mirrors the result",
    "Shifting the problem along its periodic axes shifts the result"};

static const Key KEYS[] = {{.keys = COMMON_CHECK_KEYS},
                           {"under", KEY_CHOICE, "The change that should not matter.",
                            .required = true, .choices = CHANGES},
                           {"axes", KEY_CHOICES,
                            "The axes to exchange, mirror or shift. By default all that can be.",
                            .choices = AXIS_NAMES},
                           {.keys = AGREEMENT_KEYS},
                           {0}};

static Change change_of(const Check *check) {
    const int change = position_in(CHANGES, json_text(check->node, "under"));
    return change >= 0 ? (Change)change : MIRROR;
}

/* A change that moves nothing would pass for any solver. */
static void read_axes(Case *c, const Check *check, const cJSON *under) {
    const cJSON *listed = json_get(check->node, "axes");
    const Change change = change_of(check);
    unsigned axes = listed != NULL ? 0 : (1U << c->dimensions) - 1;
    EACH_OF(name, listed) {
        const int axis = position_in(AXIS_NAMES, json_string(name));
        axes |= axis >= 0 ? 1U << axis : 0;
    }
    size_t usable = 0;
    for (size_t a = 0; a < 3; a++) {
        const bool wall =
            same_text(json_text(case_get(c, "grid", AXIS_NAMES[a]), "boundary"), "wall");
        const bool can = a < c->dimensions && !(change == SHIFT && wall);
        usable += can && axes >> a & 1U;
        if (listed != NULL && !can && axes >> a & 1U) {
            case_problem(c, listed, "the grid has no %s%s axis", change == SHIFT ? "periodic " : "",
                         AXIS_NAMES[a]);
        }
    }
    if (usable < (change == SWAP_AXES ? 2U : 1U)) {
        case_problem(c, under, "it needs %s",
                     change == SWAP_AXES ? "two axes"
                     : change == SHIFT   ? "a periodic axis"
                                         : "an axis");
    }
}

static void read(Case *c, Check *check) {
    const cJSON *under = json_get(check->node, "under");
    view_read(c, check);
    if (under == NULL) {
        return;
    }
    if (change_of(check) >= SWAP_AXES) {
        read_axes(c, check, under);
        if (case_get(c, "solver", "table") != NULL || case_get(c, "initial", NULL) == NULL) {
            case_problem(c, under,
                         "another solver can be transformed only if it starts from input/ and "
                         "writes NumPy files");
        }
    } else if (case_is_external(c)) {
        case_problem(c, under, "only the built-in solver can be changed in this way");
    } else if (check_has(check, "axes")) {
        case_problem(c, json_get(check->node, "axes"), "axes are for swap_axes, mirror and shift");
    }
    for (size_t a = 0; change_of(check) == LINEAR_SOLVER && a < 3; a++) {
        if (case_get(c, "grid", "solid") != NULL ||
            json_get(case_get(c, "grid", AXIS_NAMES[a]), "stretch") != NULL) {
            case_problem(c, under,
                         "the FFT needs a uniform box, so this grid has only one linear solver");
        }
    }
}

static Needs needs(const Check *check) {
    const Change change = change_of(check);
    return (Needs){.variants = change == LINEAR_SOLVER ? 1U << VARIANT_FFT | 1U << VARIANT_CHOLMOD
                               : change == RESTART     ? 1U << VARIANT_RESTART
                                                       : 1U << VARIANT_TRANSFORMED};
}

static void claim(const Judging *j, Text *text) {
    text_add(text, CLAIMS[change_of(j->check)]);
    claim_tolerances(j, text);
}

/* A resumed run must also go on counting where it left off. */
static void judge_counters(Judging *j, const Run *run) {
    static const Quantity COUNTERS[] = {STEPS, REJECTED_STEPS};
    Error error;
    History *plain = solution_history(judge_solution(j, run, VARIANT_MAIN), &error);
    History *resumed =
        plain != NULL ? solution_history(judge_solution(j, run, VARIANT_RESTART), &error) : NULL;
    if (resumed == NULL) {
        judge_error(j, run, "%s", error.text);
        return;
    }
    for (size_t i = 0; i < 2; i++) {
        const double count = history_at(plain, plain->rows - 1, COUNTERS[i]);
        judge_measure(j, &(Measurement){run, QUANTITY_NAMES[COUNTERS[i]],
                                        history_at(resumed, resumed->rows - 1, COUNTERS[i]),
                                        between(count, count), .floating = true});
    }
}

static void judge(Judging *j) {
    const Run *run = j->runs[0];
    const Change change = change_of(j->check);
    const size_t time = judge_time_index(j, run);
    const Variant changed = change == LINEAR_SOLVER ? VARIANT_FFT
                            : change == RESTART     ? VARIANT_RESTART
                                                    : VARIANT_TRANSFORMED;
    const Snapshot *plain =
        judge_snapshot(j, run, change == LINEAR_SOLVER ? VARIANT_CHOLMOD : VARIANT_MAIN, time);
    const Snapshot *result = plain != NULL ? judge_snapshot(j, run, changed, time) : NULL;
    if (result == NULL) {
        return;
    }
    Snapshot restored = {0};
    if (changed == VARIANT_TRANSFORMED) {
        const Transform transform = transform_of(j->check->node, plain->grid);
        restored = transform_back(&transform, plain->grid, result);
        result = &restored;
    }
    Words names = compared_fields(j->check, plain);
    for (size_t i = 0; i < names.count; i++) {
        Fields own = {0};
        Fields other = {0};
        if (view_snapshot(j, run, result, names.items[i], &own) &&
            view_snapshot(j, run, plain, names.items[i], &other)) {
            judge_agreement(j, run, names.items[i], &own, &other,
                            change == LINEAR_SOLVER ? "run with CHOLMOD" : "unchanged run");
        }
        fields_free(&own);
        fields_free(&other);
    }
    if (change == RESTART) {
        judge_counters(j, run);
    }
    words_free(&names);
    snapshot_free(&restored);
}

const CheckKind INVARIANCE_CHECK = {
    .name = "invariance",
    .summary = "A transformed run gives the transformed result.",
    .keys = KEYS,
    .read = read,
    .needs = needs,
    .claim = claim,
    .judge = judge,
};
