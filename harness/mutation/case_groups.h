/* The cases of a campaign, in groups that can be run apart. A group is one case, or all the cases
 * that share a prerequisite, so that this is solved only once. */
#ifndef HARNESS_MUTATION_CASE_GROUPS_H
#define HARNESS_MUTATION_CASE_GROUPS_H

#include "harness/mutation/bench.h"

typedef struct {
    Words names;      /* of its cases */
    Words files;      /* as the copy names them */
    Words parameters; /* of its cases and their prerequisites */
    double seconds;   /* that it took on the unchanged copy */
} CaseGroup;

/* Every copy finds the same groups, in the same order. */
typedef struct {
    CaseGroup *items;
    size_t count;
} CaseGroups;

/* Fills in {0} from the last run of the unchanged copy, and writes the bench's `pace`. There is
 * always one group at least. A group without files stands for all of the cases, and is the
 * only one unless they may be run `apart`. */
bool case_groups_read(const Bench *bench, bool apart, CaseGroups *groups, Error *error);
void case_groups_free(CaseGroups *groups);

/* Runs the cases of the groups at these places, until an unpinned check fails. */
bool run_groups(Bench *bench, const CaseGroups *groups, const size_t *places, size_t count,
                Error *error);

#endif
