/* The exact solution and the sources that one solve hands to its solver. */
#ifndef HARNESS_DRIVERS_FUNCTIONS_H
#define HARNESS_DRIVERS_FUNCTIONS_H

#include "harness/case/manufactured/manufactured.h"
#include "harness/drivers/changes.h"

/* `changes` may be NULL, for the main solve. What is made lasts as long as the case. */
Functions functions_of_solve(const Run *run, const Changes *changes);

#endif
