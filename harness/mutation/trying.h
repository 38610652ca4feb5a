/* Trying one mutant in one copy of the source. */
#ifndef HARNESS_MUTATION_TRYING_H
#define HARNESS_MUTATION_TRYING_H

#include "harness/mutation/case_order.h"
#include "harness/mutation/rebuild.h"

/* Builds the campaign's mutant at this place, runs the cases and, if they need it, the second
 * command, and gives the mutant its outcome. */
bool try_mutant(Rebuilder *r, const CaseGroups *groups, CaseOrder *order, size_t place,
                Error *error);

#endif
