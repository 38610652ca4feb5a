/* A makefile may list only some of the files that include a header or use a Fortran module. The
 * others then keep their old objects, so their text is asked, and not the makefile. */
#ifndef HARNESS_BUILDS_INCLUDERS_H
#define HARNESS_BUILDS_INCLUDERS_H

#include "harness/builds/update.h"

/* After commands that succeeded in an old copy: a reason to start afresh, which the caller frees,
 * or NULL if they read every file again that takes code from one that changed. */
char *doubt_of_includers(const Update *u);

#endif
