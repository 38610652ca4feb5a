/* Whether other points still show all that earlier ones did. */
#ifndef HARNESS_DATA_NUMERICS_COVERAGE_H
#define HARNESS_DATA_NUMERICS_COVERAGE_H

#include "harness/base/text.h"
#include "harness/data/model/support.h"

/* They must have as many axes and points, reach as far, and leave no hole. The error says which
 * not, as in "has 4 points, and had 5". */
bool support_covers_as_much(const Support *points, const Support *before, Error *error);

#endif
