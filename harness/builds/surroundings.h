/* What a build is started with, beside its source: variables of the environment, the compilers, and
 * the files that its commands name by an absolute path. Build tools miss a change in these, so
 * after one the build starts afresh. They are kept as a JSON object of digests. */
#ifndef HARNESS_BUILDS_SURROUNDINGS_H
#define HARNESS_BUILDS_SURROUNDINGS_H

#include "harness/builds/recipe.h"

/* As they are now, before the commands start. Nothing in `copy` counts. */
cJSON *surroundings_of(const Recipe *recipe, const char *copy);

/* After the commands: a named file that they made or added to is an output, and stops counting. */
void surroundings_drop_outputs(cJSON *surroundings);

/* Adds the variables that a script or a makefile may take from the environment, set or not. */
void surroundings_add_variables(cJSON *surroundings, const char *script);

/* The values of its variables, but for those that say where all programs or all of a user's files
 * are. */
Words surroundings_values(const cJSON *surroundings);

/* Says what differs, as in "the variable CC has changed", or gives NULL. The caller frees it. */
char *surroundings_change(const cJSON *before, const cJSON *now);

#endif
