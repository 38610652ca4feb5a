#include "reports/results/causes.h"

#include "reports/results/warnings.h"

const char BUILT_IN_SOLVER[] = "built-in";

static const char *const STAGES[] = {"initial state", "set-up",     "pressure law", "mass",
                                     "momentum",      "conditions", "step rule",    "solve",
                                     "restart",       NULL};

const char *stage_name(Cause cause) {
    return cause >= IN_INITIAL_STATE && cause <= IN_RESTART ? STAGES[cause - IN_INITIAL_STATE]
                                                            : NULL;
}

/* Where it was seen, which is not always the stage that it blames. */
static int stage_of(const cJSON *diagnosis) {
    return position_in(STAGES, json_text(diagnosis, "seen_in"));
}

bool diagnosis_outranks(const cJSON *diagnosis, const cJSON *other) {
    if (diagnosis == NULL || other == NULL) {
        return diagnosis != NULL;
    }
    return stage_of(diagnosis) != stage_of(other)
               ? stage_of(diagnosis) < stage_of(other)
               : json_size(diagnosis, "weight") > json_size(other, "weight");
}

static bool a_run_failed(const cJSON *entry) {
    bool failed = false;
    JSON_EACH(run, json_get(entry, "runs")) {
        failed = failed || json_get(run, "failure") != NULL;
    }
    return failed;
}

static Cause cause_by_kind(const cJSON *check) {
    static const struct {
        const char *kind;
        Cause cause;
    } KINDS[] = {{"scheme_residual", BROKEN_IDENTITY}, {"energy_budget", BROKEN_IDENTITY},
                 {"conservation", BROKEN_IDENTITY},    {"positivity", BROKEN_IDENTITY},
                 {"energy_decay", BROKEN_IDENTITY},    {"invariance", BROKEN_INVARIANCE},
                 {"convergence", WRONG_ORDER},         {"density_deviation", WRONG_ORDER},
                 {"limit_agreement", WRONG_ORDER},     {"golden", MOVED_GOLDEN}};
    for (size_t i = 0; i < COUNT(KINDS); i++) {
        if (same_text(json_text(check, "kind"), KINDS[i].kind)) {
            return KINDS[i].cause;
        }
    }
    return json_flag(check, "pinned") ? MOVED_VALUE : MISSED_BOUND;
}

Cause cause_of(const cJSON *entry, const cJSON *check) {
    static const char *const WORK[] = {"iterations", "linear_solves", "failed_solves", NULL};
    const cJSON *keys = json_get(check, "keys");
    const int stage = stage_of(json_get(check, "diagnosis"));
    if (same_text(json_text(check, "kind"), "case_file") ||
        (json_flag(entry, "invalid") && a_run_failed(entry))) {
        return INVALID_CASE;
    }
    if (same_text(json_text(check, "kind"), WARNINGS_KIND)) {
        return WARNED;
    }
    if (stage >= 0) {
        return (Cause)(IN_INITIAL_STATE + stage);
    }
    if (same_text(status_of(check), "error")) {
        return a_run_failed(entry) ? BREAKDOWN : NOT_JUDGED;
    }
    if (!same_text(json_text(entry, "solver"), BUILT_IN_SOLVER) || json_flag(check, "pinned") ||
        json_text(check, "expect_failure")[0] != '\0') {
        return cause_by_kind(check);
    }
    if (json_number(json_first(json_get(check, "judged")), "time") == 0.0) {
        return IN_SET_UP;
    }
    if (position_in(WORK, json_text(keys, "quantity")) >= 0) {
        return IN_SOLVE;
    }
    return same_text(json_text(keys, "under"), "restart") ? IN_RESTART : cause_by_kind(check);
}

/* A diagnosis comes from the residuals, so their check speaks for it. */
int earliest_cause_first(const void *a, const void *b) {
    const Failure *both[] = {a, b};
    double keys[2][4];
    for (size_t i = 0; i < 2; i++) {
        const cJSON *diagnosis = json_get(both[i]->check, "diagnosis");
        keys[i][0] = (double)both[i]->cause;
        keys[i][1] = diagnosis != NULL ? -(double)json_size(diagnosis, "weight") : 1.0;
        keys[i][2] = same_text(json_text(both[i]->check, "kind"), "scheme_residual")
                         ? 0.0
                         : (double)cause_by_kind(both[i]->check);
        keys[i][3] = (double)both[i]->position;
    }
    size_t k = 0;
    while (k < 3 && keys[0][k] == keys[1][k]) {
        k++;
    }
    return (keys[0][k] > keys[1][k]) - (keys[0][k] < keys[1][k]);
}

void add_failures_of(const cJSON *entry, Failure **failures, size_t *count) {
    JSON_EACH(check, json_get(entry, "checks")) {
        if (is_failure(check)) {
            const Failure failure = {entry, check, cause_of(entry, check), *count};
            *APPEND(*failures, *count) = failure;
        }
    }
}
