/* The user's source tree, which is only ever read. */
#ifndef HARNESS_BUILDS_TREE_H
#define HARNESS_BUILDS_TREE_H

#include "harness/base/hash.h"
#include "harness/base/words.h"

/* What a link leads to outside the root is part of the tree, under the link's name. Were it shared
 * with a copy, the copy's build could write to it. */
typedef struct {
    char *root;    /* absolute */
    Words folders; /* within it, each after its parent */
    Words files;   /* and links that stay links */
    Words targets; /* for each file "", or where the link leads: within the tree, or absolute */
    Words origins; /* the absolute paths that the tree is made of, the root's first */
    Words places;  /* where each of those is within the tree */
    const char *snapshot;    /* the folder that holds it, once one is taken */
    bool has_compiled_files; /* in the snapshot */
} Tree;

/* What a caller wants left out of a tree. It is asked about each file, link and folder. */
typedef struct {
    bool (*applies)(const void *context, const char *path, const char *relative);
    const void *context;
} Exclusion;

/* Leaves out .git, machgate's output folders, and CMake's build folders, which point back at the
 * original. The exclusion may be NULL. Free the tree either way. */
bool tree_scan(const char *source, const Exclusion *exclusion, Tree *tree, Error *error);
void tree_free(Tree *tree);

/* A path within the tree, or NULL if it is outside. The caller frees it. */
char *tree_relative(const Tree *tree, const char *path);

/* Of every file's name and content but Markdown's and `except`, which may be NULL. */
Hash tree_digest(const Tree *tree, const char *except);

/* A text in which each absolute path into the tree leads into a copy. The caller frees it. */
char *tree_redirect(const Tree *tree, const char *text, const char *copy);

#endif
