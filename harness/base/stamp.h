/* What a stored file says of its making: the version, the commit and the time. */
#ifndef HARNESS_BASE_STAMP_H
#define HARNESS_BASE_STAMP_H

#include "harness/base/text.h"

extern const char VERSION[];

/* What git prints, or NULL if it fails. The arguments end in NULL. The repository is only read, so
 * long as the subcommand is `status` or plumbing: `diff` and `describe` rewrite the index. */
char *git_output(const char *folder, const char *const *arguments);
/* The same, but only its first line, without the line's end. */
char *git_line(const char *folder, const char *const *arguments);

/* The commit of a folder's repository, with "-dirty" if it has changes, or "unknown". */
char *commit_of(const char *folder);

/* The time in UTC, as 2030-01-31T12:00:00Z. */
Numeral time_stamp(void);

#endif
