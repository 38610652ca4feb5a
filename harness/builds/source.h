/* A build's source as it is now. It is only ever read. */
#ifndef HARNESS_BUILDS_SOURCE_H
#define HARNESS_BUILDS_SOURCE_H

#include "harness/builds/recipe.h"
#include "harness/builds/record.h"
#include "harness/builds/tree.h"

/* Lists what belongs in the copy, with the digest of each file. A file is read only if its status
 * differs from what `known` has, whose marks and flags are taken over. `builds` is the folder of
 * all builds. Free the tree either way. */
bool source_list(const Recipe *recipe, const char *builds, const Entries *known, Tree *tree,
                 Entries *entries, Error *error);

/* Whether the source's file, which has this status, still has the entry's digest. */
bool source_still_has(const Entry *entry, const char *path, const struct stat *status);

/* The files that git tracks there, or ignores. They are sorted. Outside a repository there are
 * none. */
Words tracked_by_git(const char *source);
Words ignored_by_git(const char *source);

#endif
