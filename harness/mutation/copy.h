/* The copies of the user's tree, in which bugs are planted. They are made from a snapshot, so that
 * the user may go on editing during a campaign. */
#ifndef HARNESS_MUTATION_COPY_H
#define HARNESS_MUTATION_COPY_H

#include "harness/builds/tree_files.h"
#include "harness/mutation/mutant.h"

/* The name of the folder must outlive the copies. */
bool tree_take_snapshot(Tree *tree, const char *folder, Error *error);

/* Makes a copy afresh. Links and absolute paths that lead into the tree lead into the copy instead.
 * Compiled files, if they are wanted, are dated before every source. */
bool copy_make(const Tree *tree, const char *copy, bool with_compiled, Error *error);

/* Replaces a file's content, never through a link that leads out of the copy. */
bool copy_replace(const char *copy, const char *file, const char *content, Error *error);

/* Writes a mutant's files into a copy, with its edits or else as they were. */
bool copy_plant(const Tree *tree, const char *copy, const Mutant *mutant, bool edited,
                Error *error);

#endif
