/* The process that does one solve: `machgate worker FOLDER`. */
#ifndef HARNESS_RUNNING_WORKER_H
#define HARNESS_RUNNING_WORKER_H

#include "harness/running/order.h"

int worker_main(const char *folder);

/* Each may free the problem's arrays. `leader` is the main run's history, for a limit run. */
RunStatus solve_built_in(const Order *order, Problem *problem, History *leader, Error *error);
RunStatus solve_external(const Order *order, Problem *problem, History *leader, Error *error);

#endif
