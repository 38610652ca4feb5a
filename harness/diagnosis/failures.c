#include "harness/diagnosis/failures.h"

#include "harness/base/sorting.h"

#include <math.h>
#include <string.h>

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

static bool has_every_word_of(const char *text, const char *other) {
    AUTO(words_free) Words words = words_between(text, ", ");
    AUTO(words_free) Words others = words_between(other, ", ");
    bool has_all = others.count > 0;
    for (size_t i = 0; i < others.count; i++) {
        has_all = has_all && words_have(&words, others.items[i]);
    }
    return has_all;
}

/* One case may run the solver behind mpirun, or compile its sources first, and another not. */
bool have_same_solver(const cJSON *a, const cJSON *b) {
    const char *first = json_text(a, "solver");
    const char *second = json_text(b, "solver");
    return has_every_word_of(first, second) || has_every_word_of(second, first);
}

bool is_inconclusive(const cJSON *check) {
    return json_flag(check, "inconclusive");
}

static Cause cause_by_kind(const cJSON *check) {
    const Cause cause = kind_in_results(check)->cause;
    return cause == MISSED_BOUND && json_flag(check, "pinned") ? MOVED_VALUE : cause;
}

/* Without a diagnosis, a stage follows only from a bound that a right solver must meet, and that
 * was surely missed. */
static const SolverStage *stage_of(const cJSON *entry, const cJSON *check) {
    const SolverStage *diagnosed = stage_of_diagnosis(json_get(check, "diagnosis"));
    const bool missed_a_sure_bound =
        !json_flag(check, "pinned") && !expects_failure(check) && !is_inconclusive(check);
    return diagnosed == NULL && missed_a_sure_bound ? stage_shown_by(entry, check) : diagnosed;
}

static Cause cause_of(const cJSON *entry, const cJSON *check) {
    if (same_text(json_text(check, "kind"), CASE_FILE_KIND) ||
        (json_flag(entry, "invalid") && first_run_failure(entry) != NULL)) {
        return INVALID_CASE;
    }
    if (same_text(json_text(check, "kind"), WARNINGS_KIND)) {
        return WARNED;
    }
    if (stage_of(entry, check) != NULL) {
        return WRONG_STAGE;
    }
    if (same_text(status_of(check), "error")) {
        return first_run_failure(entry) != NULL ? BREAKDOWN : NOT_JUDGED;
    }
    return cause_by_kind(check);
}

/* A key that some run of the case has, for a check that is an error. */
static const char *key_of_a_run(const cJSON *entry, const cJSON *check, const char *key) {
    JSON_EACH(run, json_get(entry, "runs")) {
        if (same_text(status_of(check), "error") && json_get(run, key) != NULL) {
            return json_text(run, key);
        }
    }
    return NULL;
}

/* Less for a diagnosis that says more. Of two cases that name terms, that which measures them more
 * closely is the less likely to have mistaken one for another. */
static double vagueness_of(const cJSON *diagnosis) {
    if (diagnosis == NULL) {
        return INFINITY;
    }
    if (stage_of_diagnosis(diagnosis) == &GENERAL_STAGES[IN_A_TERM]) {
        return fmin(1.0, json_number(diagnosis, "uncertainty"));
    }
    return -(double)json_size(diagnosis, "weight");
}

/* The first two ranks of a failure. A half puts it between two causes, or between two stages. */
typedef struct {
    double cause;
    double stage;
} Precedence;

static Precedence precedence_of(const Failure *f) {
    const cJSON *diagnosis = diagnosis_in(f);
    if (f->failed_prerequisite != NULL) { /* it comes after the case that it waited for */
        return (Precedence){.cause = WARNED};
    }
    if (f->stage != NULL) {
        const bool is_diagnosed = f->stage == stage_of_diagnosis(diagnosis);
        return (Precedence){.cause = WRONG_STAGE,
                            .stage = is_diagnosed ? diagnosis_rank(diagnosis) : f->stage->rank};
    }
    if (f->cause >= BROKEN_IDENTITY && f->cause <= MISSED_BOUND && is_inconclusive(f->check)) {
        return (Precedence){.cause = (double)MISSED_BOUND + 0.5};
    }
    /* The same drift in every step is seen, while the spatial terms are only what is left over. */
    if (f->cause == BROKEN_IDENTITY && json_get(f->check, "growth_per_step") != NULL) {
        return (Precedence){.cause = WRONG_STAGE, .stage = GENERAL_STAGES[IN_SPACE].rank - 0.5};
    }
    return (Precedence){.cause = f->cause};
}

/* Within a stage, the diagnosis that says most leads. If it comes from an audit of the equations,
 * the check of that audit speaks for it. The place in the results settles ties. */
static Failure failure_of(const cJSON *entry, const cJSON *check, size_t place) {
    const cJSON *diagnosis = json_get(check, "diagnosis");
    Failure f = {.entry = entry,
                 .check = check,
                 .cause = cause_of(entry, check),
                 .failed_build = key_of_a_run(entry, check, "failed_build"),
                 .failed_prerequisite = key_of_a_run(entry, check, "failed_prerequisite")};
    f.stage = f.cause == WRONG_STAGE ? stage_of(entry, check) : NULL;
    const Precedence precedence = precedence_of(&f);
    const double ranks[RANKS] = {precedence.cause,
                                 precedence.stage,
                                 vagueness_of(diagnosis),
                                 kind_in_results(check)->audits_equations ? 0.0 : 1.0,
                                 (double)cause_by_kind(check),
                                 (double)place};
    memcpy(f.ranks, ranks, sizeof ranks);
    return f;
}

void demote(Failure *f, const Failure *against, Demotion how) {
    f->contradicted_by = against->entry;
    f->ranks[1] = how == TO_A_GUESS ? rank_of_guess(f->stage)
                                    : rank_of_guess(&GENERAL_STAGES[GENERAL_STAGE_COUNT - 1]) + 1;
}

void add_failures_of(const cJSON *entry, Failure **failures, size_t *count) {
    JSON_EACH(check, json_get(entry, "checks")) {
        if (is_failure(check)) {
            const Failure failure = failure_of(entry, check, *count);
            *APPEND(*failures, *count) = failure;
        }
    }
}

int earliest_cause_first(const void *a, const void *b) {
    const double *first = ((const Failure *)a)->ranks;
    const double *second = ((const Failure *)b)->ranks;
    size_t k = 0;
    while (k + 1 < RANKS && first[k] == second[k]) {
        k++;
    }
    return ORDER_OF(first[k], second[k]);
}
