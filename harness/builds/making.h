/* Brings a build up to date with its source. A worker does this, for an invocation that has the
 * turn (build_folder.h). What the commands print goes to its standard output. */
#ifndef HARNESS_BUILDS_MAKING_H
#define HARNESS_BUILDS_MAKING_H

#include "harness/builds/recipe.h"

typedef enum {
    BUILD_FAILED,
    BUILD_WAS_CURRENT, /* so nothing was done */
    BUILD_MADE,
    BUILD_IN_USE /* it must change, and another invocation still runs its program */
} BuildResult;

/* A copy that was begun before the invocation is started afresh for --rebuild, or if its commands
 * could not be traced. */
typedef struct {
    double started; /* in seconds since 1970 */
    bool asks_to_rebuild;
} Invocation;

/* The message says why a build failed, or what was done for one that was made. */
BuildResult build_make(const Recipe *recipe, const char *folder, Invocation invocation,
                       Error *message);

double seconds_since_1970(void);

#endif
