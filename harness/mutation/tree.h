/* The user's source tree, which is only ever read, and the copies in which bugs are planted. */
#ifndef HARNESS_MUTATION_TREE_H
#define HARNESS_MUTATION_TREE_H

#include "harness/mutation/mutant.h"

typedef struct {
    char *root;    /* absolute */
    Words folders; /* within it, each after its parent */
    Words files;   /* and links */
} Tree;

/* Leaves out .git, machgate's output folders, and CMake's build folders, which point back at the
 * original. Free the tree either way. */
bool tree_scan(const char *source, Tree *tree, Error *error);
void tree_free(Tree *tree);

/* A path within the tree, or NULL if it is outside. The caller frees it. */
char *tree_relative(const Tree *tree, const char *path);

/* Of every file's name and content but Markdown's and `except`, which may be NULL. */
Hash tree_digest(const Tree *tree, const char *except);

/* A link that leads into the tree leads into the copy instead. */
bool tree_copy(const Tree *tree, const char *copy, Error *error);

/* Writes a mutant's files into a copy, and keeps what they held in `saved`, as name and content. */
bool tree_plant(const char *copy, const Mutant *mutant, Words *saved, Error *error);
bool tree_restore(const char *copy, Words *saved, Error *error);

#endif
