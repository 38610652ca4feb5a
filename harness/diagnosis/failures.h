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
    double ranks[RANKS]; /* the first that differs decides which of two failures leads */
} Failure;

/* The kind of a check in the results. If the table has none of that name, as for the results of
 * `compare`, it is a kind with every default. */
const CheckKind *kind_in_results(const cJSON *check);

/* Adds a case's failed checks to a list. */
void add_failures_of(const cJSON *entry, Failure **failures, size_t *count);

/* The order of failures, for qsort. */
int earliest_cause_first(const void *a, const void *b);

#endif
