/* Which failures are taken for one bug. docs/causes.md has the rules. */
#ifndef HARNESS_DIAGNOSIS_GROUPING_H
#define HARNESS_DIAGNOSIS_GROUPING_H

#include "harness/diagnosis/failures.h"

/* The failures of one finding. The first is its lead, and the others follow from that. */
typedef struct {
    const Failure **members;
    size_t count;
} Group;

typedef struct {
    Group *items; /* in the order of their leads */
    size_t count;
} Groups;

/* The failures are in the order of earliest_cause_first, and must outlast the groups. */
Groups groups_of(const Failure *failures, size_t count);
void groups_free(Groups *groups);

/* Whether an audit of every run, up to the end, shows that all that a failed check saw solves the
 * scheme's equations. A broken identity or invariance would contradict that, so it is not cleared.
 */
bool is_cleared(const Failure *f);

#endif
