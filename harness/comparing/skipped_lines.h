/* The lines of two tables that are neither data nor names. */
#ifndef HARNESS_COMPARING_SKIPPED_LINES_H
#define HARNESS_COMPARING_SKIPPED_LINES_H

#include "harness/comparing/columns.h"

/* Lists them, and warns if they differ, if one may be data, or if a row is in another block.
 * `rows` is NULL if they could not be paired. */
void compare_skipped_lines(Pair *pair, const Rows *rows);

#endif
