/* The variables of the environment that a build may use, and the programs that PATH leads it to.
 * They are kept as a JSON object. PATH itself is not compared. */
#ifndef HARNESS_BUILDS_SURROUNDINGS_H
#define HARNESS_BUILDS_SURROUNDINGS_H

#include "harness/builds/update.h"

/* Before the commands: the usual ones, and the programs that the recipe names. */
void surroundings_begin(Update *u);
/* After them: adds those that the scripts and makefiles name. */
void surroundings_finish(const Update *u, const char *scripts);

/* Says what differs from the old record, or gives NULL. The caller frees it. */
char *surroundings_change(const Update *u);

/* The variables' values, but for those that say where all libraries or all of a user's files are.
 */
Words surroundings_values(const Update *u);

#endif
