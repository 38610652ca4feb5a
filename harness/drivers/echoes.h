/* Output of another solver that is only what it was given. Most checks pass on a flow that does not
 * move, so a solver that did nothing would pass them. */
#ifndef HARNESS_DRIVERS_ECHOES_H
#define HARNESS_DRIVERS_ECHOES_H

#include "harness/drivers/solution.h"

/* Adds a warning to the case for each. `start` is the state in input/, and may be empty. */
void warn_of_echoes(const Solution *solution, const Snapshot *start);

#endif
