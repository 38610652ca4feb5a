/* Text that is no table, such as a log or a table's title. Its words must be the same, and its
 * numbers within a tolerance. Spacing is no difference. */
#ifndef HARNESS_COMPARING_TEXTS_H
#define HARNESS_COMPARING_TEXTS_H

#include "harness/comparing/pair.h"

bool same_line(const char *result, const char *reference, Tolerance tolerance);

/* For two files that cannot be read as fields: as text if both are, and else by their bytes. */
void compare_other_files(Pair *pair);

#endif
