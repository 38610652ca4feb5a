/* What a check may ask of the audit, together with WANTS_EVERY_STATE. The audit adds it to the
 * history. */
#ifndef HARNESS_EULER_DRIVER_WANTS_H
#define HARNESS_EULER_DRIVER_WANTS_H

#include "harness/drivers/driver.h"

enum {
    WANTS_BUDGET = FIRST_PLUG_IN_WANT,        /* the terms of the energy identity */
    WANTS_RESIDUALS = FIRST_PLUG_IN_WANT << 1 /* of the discrete equations */
};

#endif
