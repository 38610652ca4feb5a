/* How much a field varies along some axes. */
#ifndef HARNESS_DATA_NUMERICS_VARIATION_H
#define HARNESS_DATA_NUMERICS_VARIATION_H

#include "harness/data/model/field.h"

/* The largest difference between two values whose points differ only along the axes that have a bit
 * in `axes`. If the points do not lie in such lines or planes, it is that between any two. */
double variation_along(const Component *part, unsigned axes);

#endif
