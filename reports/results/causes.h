/* How near a failed check is to the cause of it all. */
#ifndef REPORTS_CAUSES_H
#define REPORTS_CAUSES_H

#include "reports/results/results.h"

/* The earliest first. */
typedef enum {
    INVALID_CASE,
    IN_INITIAL_STATE, /* from here to IN_RESTART, the stages of the built-in solver */
    IN_SET_UP,
    IN_PRESSURE_LAW,
    IN_MASS,
    IN_MOMENTUM,
    IN_CONDITIONS,
    IN_STEP_RULE,
    IN_SOLVE,
    IN_RESTART,
    BREAKDOWN,
    BROKEN_IDENTITY,
    BROKEN_INVARIANCE,
    WRONG_ORDER,
    MISSED_BOUND,
    MOVED_VALUE, /* a pinned one */
    MOVED_GOLDEN,
    NOT_JUDGED,
    WARNED
} Cause;

extern const char BUILT_IN_SOLVER[]; /* as a case's "solver" */

Cause cause_of(const cJSON *entry, const cJSON *check);
const char *stage_name(Cause cause); /* or NULL */

/* Whether a diagnosis is of an earlier stage than another, which may be NULL, or says more. */
bool diagnosis_outranks(const cJSON *diagnosis, const cJSON *other);

/* The order of failed checks, for qsort. */
typedef struct {
    const cJSON *entry;
    const cJSON *check;
    Cause cause;
    size_t position;
} Failure;

int earliest_cause_first(const void *a, const void *b);

/* Adds a case's failed checks to a list. */
void add_failures_of(const cJSON *entry, Failure **failures, size_t *count);

#endif
