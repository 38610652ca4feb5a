/* The length that a step should have had. */
#ifndef HARNESS_EULER_AUDIT_STEP_LENGTH_H
#define HARNESS_EULER_AUDIT_STEP_LENGTH_H

#include "harness/euler/audit/audit.h"
#include "harness/euler/audit/equations.h"

/* The rule's δt from the old state. Where rounding allows several, the nearest to `tried`. */
double rule_length(const Equations *e, const StepRecord *step, double tried);

#endif
