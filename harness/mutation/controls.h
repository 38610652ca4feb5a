/* The runs without a mutant, which show that a failure can be put down to the mutant, and that a
 * mutant can cause one. */
#ifndef HARNESS_MUTATION_CONTROLS_H
#define HARNESS_MUTATION_CONTROLS_H

#include "harness/mutation/case_groups.h"
#include "harness/mutation/rebuild.h"

/* Refuses a build command that tells the compiler, make or CMake to work outside the copy. */
bool confirm_build_stays_inside(const Campaign *campaign, Error *error);

/* The cases must not pass in a copy that is not built and whose sources are destroyed: they would
 * be running some other program. With `warn`, each case that does pass there is named. */
bool confirm_cases_need_copy(Campaign *campaign, bool warn, Error *error);

/* Makes the copy, which must build and pass. That sets the timeouts. */
bool confirm_unchanged_passes(Rebuilder *r, Error *error);

/* To find a flaky case, the cases must then pass at least so many times more. */
bool confirm_passes_again(Bench *bench, size_t times, Error *error);

/* A mutant meets the cases a few groups at a time, so each group must pass by itself too. */
bool confirm_groups_pass(Bench *bench, const CaseGroups *groups, Error *error);

/* After the last mutant, the unchanged source must pass once more. */
bool confirm_still_passes(Rebuilder *r, Error *error);

#endif
