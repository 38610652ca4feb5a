/* An error that is a simple function of the fields at the same point, such as 0.2·rho·v². No
 * stencil makes such an error, but a wrong conversion between variables does. */
#ifndef HARNESS_DIAGNOSIS_CONVERSION_H
#define HARNESS_DIAGNOSIS_CONVERSION_H

#include "harness/diagnosis/study.h"

/* The error as one or two products of the fields of "exact" at a time, as in "0.2*rho*v^2". NULL if
 * none fits, or if it has no other field than the study's own. */
const char *error_as_formula(const ErrorStudy *s, const Errors *errors, double time);

#endif
