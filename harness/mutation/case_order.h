/* Which groups of cases are run on a mutant, and in which order. All the processes of a campaign
 * share what is known of that. */
#ifndef HARNESS_MUTATION_CASE_ORDER_H
#define HARNESS_MUTATION_CASE_ORDER_H

#include "harness/mutation/case_groups.h"

#include <stdatomic.h>

/* Mutants and groups are known by their places. */
typedef struct {
    const Mutants *mutants;
    size_t most_groups;
    atomic_size_t *catcher; /* for each mutant, 1 + the group that caught it, or 0 */
    atomic_bool *unreached; /* for each mutant and group */
} CaseOrder;

/* Before the processes start. False if there is no memory to share. */
bool order_open(CaseOrder *order, const Mutants *mutants, size_t most_groups);
void order_close(CaseOrder *order);

void order_note_catch(CaseOrder *order, size_t mutant, size_t group);
void order_note_unreached(CaseOrder *order, size_t mutant, size_t group);

/* Fills `places` with the groups that may reach the mutant, and returns how many there are. The
 * group with the best chance of a catch for its time comes first. */
size_t order_groups(const CaseOrder *order, size_t mutant, const CaseGroups *groups,
                    size_t *places);

#endif
