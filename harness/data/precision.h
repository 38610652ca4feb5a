/* How many digits a file kept. */
#ifndef HARNESS_DATA_PRECISION_H
#define HARNESS_DATA_PRECISION_H

#include <stddef.h>

/* The most that storing may have changed these values by, as a fraction of their size: that of
 * single precision, or of the 6 to 12 digits that they were printed with, or else 0. It is told
 * from the values themselves, since a file's types do not say what its numbers have been through.
 */
double precision_of(const double *values, size_t count);

#endif
