/* A solution that goes over from a frozen copy of "exact" to "exact" itself, with its sources. */
#ifndef HARNESS_DRIVERS_BLENDED_H
#define HARNESS_DRIVERS_BLENDED_H

#include "harness/case/manufactured/manufactured.h"
#include "harness/drivers/changes.h"

/* For changes with a `blend`, in a case with "equations". */
Functions blended_functions(Case *c, const Changes *changes);

#endif
