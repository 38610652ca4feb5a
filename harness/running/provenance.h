/* What made a result: the program, its libraries, and the commit under test. */
#ifndef HARNESS_RUNNING_PROVENANCE_H
#define HARNESS_RUNNING_PROVENANCE_H

#include "reports/base/json.h"

extern const char VERSION[];

/* What git prints, or NULL if it fails. The arguments end in NULL. The repository is only read, so
 * long as the subcommand is `status` or plumbing: `diff` and `describe` rewrite the index. */
char *git_output(const char *folder, const char *const *arguments);

/* The commit of the repository that holds a folder, with "-dirty" if it has changes, or "unknown".
 */
char *commit_of(const char *folder);

/* The time in UTC, as 2030-01-31T12:00:00Z. */
Numeral time_stamp(void);

/* Adds version, commit, started, compiler and libraries. The commit is the current folder's, or
 * else that of `folder`. */
void provenance_add(cJSON *results, const char *folder);

#endif
