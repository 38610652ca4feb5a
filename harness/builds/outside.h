/* The code and the libraries outside a build's copy that its commands used. They are found by the
 * absolute paths in what the build was given and in what it wrote, and are kept as a JSON object
 * with a digest for each file or folder. */
#ifndef HARNESS_BUILDS_OUTSIDE_H
#define HARNESS_BUILDS_OUTSIDE_H

#include "harness/builds/update.h"

/* After commands that succeeded, and copy_survey. */
cJSON *outside_survey(const Update *u, const char *scripts, const char *log);

/* Says what differs from the old record. NULL if nothing does. The caller frees it. */
char *outside_change(const Update *u);

#endif
