/* What a run of the built-in solver needs of the machine: memory, threads and an environment. These
 * are its driver's hooks. */
#ifndef HARNESS_DRIVERS_BUILT_IN_RESOURCES_H
#define HARNESS_DRIVERS_BUILT_IN_RESOURCES_H

#include "harness/drivers/driver.h"

void built_in_resolve(Run *run);
size_t built_in_width(const Solve *solve);
extern const char *const BUILT_IN_ENVIRONMENT[];

#endif
