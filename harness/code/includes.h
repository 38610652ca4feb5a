/* Which files of a tree include which, and which use a Fortran module of another. It is read from
 * their text, because the build's own record of it may be wrong. */
#ifndef HARNESS_CODE_INCLUDES_H
#define HARNESS_CODE_INCLUDES_H

#include "harness/base/words.h"

typedef struct {
    size_t file;        /* its place in the list of files */
    const char *module; /* the module's name in lower case, or NULL for an include */
    bool certain;       /* it is under no #if, and its name can mean no other file */
} Include;

typedef struct {
    Include *items;
    size_t count;
    bool computed; /* it has an `#include MACRO`, which may be any file */
} Includes;

/* For each of the files, which are named from the root, the others that it may take code from. */
typedef struct {
    Includes *of;
    size_t count;
    Arena arena;
} IncludeGraph;

IncludeGraph include_graph(const char *root, const Words *files);
void include_graph_free(IncludeGraph *graph);

#endif
