/* What a run of the built-in solver needs of the machine: memory, time, cores and an environment.
 * These are its driver's hooks. */
#ifndef HARNESS_EULER_DRIVER_BUILT_IN_RESOURCES_H
#define HARNESS_EULER_DRIVER_BUILT_IN_RESOURCES_H

#include "harness/drivers/driver.h"

void built_in_resolve(Run *run);
double built_in_cost(const Solve *solve);
Cores built_in_cores(const Solve *solve);
extern const char *const BUILT_IN_ENVIRONMENT[];

/* "auto", "fft" or "cholmod". */
const char *linear_solver_of(const Solve *solve);

#endif
