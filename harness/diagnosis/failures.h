/* The failed checks of some results, ranked by how likely each is to be the cause of the others. */
#ifndef HARNESS_DIAGNOSIS_FAILURES_H
#define HARNESS_DIAGNOSIS_FAILURES_H

#include "harness/checks/stages.h"
#include "harness/judging/kind.h"
#include "reports/results/results.h"

enum { RANKS = 6 };

typedef struct {
    const cJSON *entry; /* of its case */
    const cJSON *check;
    Cause cause;
    const SolverStage *stage; /* NULL unless the cause is WRONG_STAGE */
    /* The name of the build or of the earlier case whose failure kept a run from starting, or NULL.
     */
    const char *failed_build;
    const char *failed_prerequisite;
    /* The entry of a case that speaks against this failure's cause, or NULL. */
    const cJSON *contradicted_by;
    double ranks[RANKS]; /* the first that differs decides which of two failures leads */
} Failure;

/* The kind of a check in the results. If the table has none of that name, as for the results of
 * `compare`, it is a kind with every default. */
const CheckKind *kind_in_results(const cJSON *check);

/* Whether the entries of two cases are of one solver. */
bool have_same_solver(const cJSON *a, const cJSON *b);

bool is_inconclusive(const cJSON *check);

static inline bool is_in(const Failure *f, GeneralStage stage) {
    return f->stage == &GENERAL_STAGES[stage];
}

/* NULL if it has none. */
static inline const cJSON *diagnosis_in(const Failure *f) {
    return json_get(f->check, "diagnosis");
}

typedef enum { TO_A_GUESS, BEHIND_EVERY_GUESS } Demotion;

/* Lowers the rank of a failure in a stage, because another speaks against that. */
void demote(Failure *f, const Failure *against, Demotion how);

/* Adds a case's failed checks to a list. */
void add_failures_of(const cJSON *entry, Failure **failures, size_t *count);

/* The order of failures, for qsort. */
int earliest_cause_first(const void *a, const void *b);

#endif
