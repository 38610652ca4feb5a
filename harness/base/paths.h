/* Where a path leads, whether it matches a pattern, and what is under a folder. */
#ifndef HARNESS_BASE_PATHS_H
#define HARNESS_BASE_PATHS_H

#include "harness/base/words.h"

/* An absolute path without links, as realpath gives, but its end need not exist. The caller frees
 * it. */
char *path_resolved(const char *path);

/* The end of `path` that is under `folder`, "." if they are the same, or else NULL. Both must be
 * resolved. */
const char *path_within(const char *folder, const char *path);

/* For --files. As in a shell, one star stops at a slash. Two stars do not, and with a slash after
 * them they stand for any number of folders, or none. */
bool path_matches(const char *pattern, const char *path);

bool is_link(const char *path);

/* Every file and link that can be listed, named from the root, but for those in .git. Links are not
 * followed. */
Words files_under(const char *root);

#endif
