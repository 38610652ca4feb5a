/* Whether a field on other points still shows all that an earlier one did. */
#ifndef HARNESS_DATA_COVERAGE_H
#define HARNESS_DATA_COVERAGE_H

#include "harness/base/text.h"
#include "harness/data/field.h"

/* It must have as many axes and points, reach as far, and leave no hole. The error says which not.
 */
bool field_covers_as_much(const Field *field, const Field *before, Error *error);

#endif
