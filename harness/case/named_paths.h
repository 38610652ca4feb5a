/* Names in the path of a file that a case keeps, as in "data/tube_{n}.csv". */
#ifndef HARNESS_CASE_NAMED_PATHS_H
#define HARNESS_CASE_NAMED_PATHS_H

#include "harness/case/case.h"

/* Fills in each {name} of a parameter or a define, and each {env:NAME} that is set. Any other brace
 * is part of the path. The caller frees the result. */
char *path_for_run(const Run *run, const char *path);

/* For a file that is opened once for all runs: puts the parameters' values into the case's string.
 */
void settle_path(Case *c, cJSON *path);

/* Whether it has {env:NAME}, and so may lead elsewhere on each machine. */
bool path_has_variable(const char *path);

#endif
