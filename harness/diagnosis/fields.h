/* One bug spoils several fields. It is looked for in the field that fails most clearly, since the
 * others may have only a trace of it, beside the errors of a right scheme. */
#ifndef HARNESS_DIAGNOSIS_FIELDS_H
#define HARNESS_DIAGNOSIS_FIELDS_H

#include "harness/checks/orders/spacing.h"
#include "harness/diagnosis/study.h"

/* Whether another check of the case, which differs only in its field, fails more clearly. */
bool another_field_leads(const ErrorStudy *s, const Refinement *sweep);

/* Sets the study's `others`. */
void add_other_fields(ErrorStudy *s);

/* The pressure of an incompressible flow is no part of its state. It follows from the velocity
 * everywhere at once, so its error says little of where or when that is made. */
bool is_of_the_state(const ErrorStudy *s);

/* The slowly converging error, as a fraction of the field. */
double relative_slow_error(const ErrorStudy *s, const Errors *errors);

#endif
