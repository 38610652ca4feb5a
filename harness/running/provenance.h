/* What made a result: the program, its libraries, and the commit under test. */
#ifndef HARNESS_RUNNING_PROVENANCE_H
#define HARNESS_RUNNING_PROVENANCE_H

#include "harness/base/json.h"

/* Adds version, commit, started, compiler and libraries. The commit is the current folder's, or
 * else that of `folder`. */
void provenance_add(cJSON *results, const char *folder);

#endif
