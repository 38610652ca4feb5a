/* The builds that some cases state, for the commands that study a solver's source. */
#ifndef HARNESS_COMMANDS_CASE_BUILDS_H
#define HARNESS_COMMANDS_CASE_BUILDS_H

#include "harness/commands/request.h"
#include "harness/running/builds.h"

/* Those of the valid cases and of their prerequisites. Free them before the cases. */
Builds builds_of_cases(const Collection *cases);

/* How many of the cases have no solver.build. */
size_t count_without_build(const Collection *cases);

/* --source as an absolute path, or what it is by default. The caller frees it. NULL on failure. */
char *source_folder(const Options *options, const Collection *cases, const Builds *builds,
                    Error *error);

#endif
