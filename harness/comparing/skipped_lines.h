/* The lines of two tables that are neither data nor names. */
#ifndef HARNESS_COMPARING_SKIPPED_LINES_H
#define HARNESS_COMPARING_SKIPPED_LINES_H

#include "harness/comparing/pair.h"

/* Lists them, and warns if they differ or if one may be data. */
void compare_skipped_lines(Pair *pair);

#endif
