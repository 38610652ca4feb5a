#include "harness/diagnosis/failures.h"

#include "harness/base/sorting.h"

const CheckKind *kind_in_results(const cJSON *check) {
    static const CheckKind UNLISTED = {0};
    const char *name = json_text(check, "kind");
    for (const CheckKind *const *kind = CHECK_KINDS; *kind != NULL; kind++) {
        if (same_text((*kind)->name, name)) {
            return *kind;
        }
    }
    return &UNLISTED;
}

static bool a_run_failed(const cJSON *entry) {
    bool failed = false;
    JSON_EACH(run, json_get(entry, "runs")) {
        failed = failed || json_get(run, "failure") != NULL;
    }
    return failed;
}

static Cause cause_by_kind(const cJSON *check) {
    const Cause cause = kind_in_results(check)->cause;
    return cause == MISSED_BOUND && json_flag(check, "pinned") ? MOVED_VALUE : cause;
}

/* Without a diagnosis, a stage follows only from a bound that a right solver must meet. */
static const SolverStage *stage_of(const cJSON *entry, const cJSON *check) {
    const SolverStage *diagnosed = stage_of_diagnosis(json_get(check, "diagnosis"));
    const bool missed_a_sure_bound = same_text(status_of(check), "failed") &&
                                     !json_flag(check, "pinned") && !expects_failure(check);
    return diagnosed == NULL && missed_a_sure_bound ? stage_shown_by(entry, check) : diagnosed;
}

static Cause cause_of(const cJSON *entry, const cJSON *check) {
    if (same_text(json_text(check, "kind"), CASE_FILE_KIND) ||
        (json_flag(entry, "invalid") && a_run_failed(entry))) {
        return INVALID_CASE;
    }
    if (same_text(json_text(check, "kind"), WARNINGS_KIND)) {
        return WARNED;
    }
    if (stage_of(entry, check) != NULL) {
        return WRONG_STAGE;
    }
    if (same_text(status_of(check), "error")) {
        return a_run_failed(entry) ? BREAKDOWN : NOT_JUDGED;
    }
    return cause_by_kind(check);
}

void add_failures_of(const cJSON *entry, Failure **failures, size_t *count) {
    JSON_EACH(check, json_get(entry, "checks")) {
        if (is_failure(check)) {
            Failure failure = {entry, check, cause_of(entry, check), .position = *count};
            failure.stage = failure.cause == WRONG_STAGE ? stage_of(entry, check) : NULL;
            *APPEND(*failures, *count) = failure;
        }
    }
}

enum { SORT_KEYS = 6 };

/* The first key that differs decides. Within a stage, the diagnosis that says most leads. A
 * diagnosis comes from an audit of the equations, so the check of that audit speaks for it. */
static void fill_sort_keys(const Failure *f, double keys[SORT_KEYS]) {
    const cJSON *diagnosis = json_get(f->check, "diagnosis");
    keys[0] = (double)f->cause;
    keys[1] = f->stage != NULL ? (double)f->stage->rank : 0.0;
    keys[2] = diagnosis != NULL ? -(double)json_size(diagnosis, "weight") : 1.0;
    keys[3] = kind_in_results(f->check)->audits_equations ? 0.0 : 1.0;
    keys[4] = (double)cause_by_kind(f->check);
    keys[5] = (double)f->position;
}

int earliest_cause_first(const void *a, const void *b) {
    double first[SORT_KEYS];
    double second[SORT_KEYS];
    fill_sort_keys(a, first);
    fill_sort_keys(b, second);
    size_t k = 0;
    while (k + 1 < SORT_KEYS && first[k] == second[k]) {
        k++;
    }
    return ORDER_OF(first[k], second[k]);
}
