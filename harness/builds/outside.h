/* The files outside a build's copy that it may use, which are found by their absolute paths. The
 * record has them as three JSON objects:
 *
 * - "named": those in the commands and in `env`, and Debian's list of packages, by their content
 * before the commands start;
 * - "found": files and folders in any text of the build, by size and time when it has ended;
 * - "outputs": those that the commands wrote, which are not watched. */
#ifndef HARNESS_BUILDS_OUTSIDE_H
#define HARNESS_BUILDS_OUTSIDE_H

#include "harness/builds/update.h"

void outside_begin(Update *u);
/* After commands that succeeded, and surroundings_finish. */
void outside_finish(const Update *u, const char *scripts);

/* Says what differs from the old record, or gives NULL. The caller frees it. */
char *outside_change(const Update *u);

#endif
