/* The lines of two tables that are neither data nor names. */
#ifndef HARNESS_COMPARING_SKIPPED_LINES_H
#define HARNESS_COMPARING_SKIPPED_LINES_H

#include "harness/comparing/pair.h"

/* Lists them, and reports if they differ or if one may be data. If the rows are `paired`, it also
 * reports a row that is in another block. */
void compare_skipped_lines(Pair *pair, bool paired);

#endif
