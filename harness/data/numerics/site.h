/* Where the difference between two fields sits. */
#ifndef HARNESS_DATA_NUMERICS_SITE_H
#define HARNESS_DATA_NUMERICS_SITE_H

#include "harness/data/model/field.h"

/* "everywhere", "at the boundary at low x", "at a shock", "around the cell (3, 4) at …" and the
 * like, for the part with the largest difference. "" if they do not differ. They have the same
 * points. `periodic` has a bit for each axis that is known to be. */
Place error_site(Field result, Field reference, unsigned periodic);

/* If those words name the point of the largest error, they do so last, after this. */
extern const char MOST_IN[];

#endif
