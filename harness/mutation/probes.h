/* Finding out which cases never reach a mutant. Such a case would pass, so it need not be run.
 *
 * A probe is a statement at the top of the block around a mutant, which marks a file when it first
 * runs. The probes are planted and built together, as one more mutant, and each group of cases is
 * then run alone. Unlike gcov's counters, they need no flag in the build and no normal end. */
#ifndef HARNESS_MUTATION_PROBES_H
#define HARNESS_MUTATION_PROBES_H

#include "harness/mutation/case_order.h"
#include "harness/mutation/rebuild.h"

/* Tells the order what it finds, and leaves the copy unchanged. It finds nothing if the probes do
 * not build, and nothing for a group that fails with them. It counts as one of the runs that look
 * for a flaky case: unless every case passes with the probes, all must pass once more without. */
bool probe_cases(Rebuilder *r, const CaseGroups *groups, CaseOrder *order, Error *error);

#endif
