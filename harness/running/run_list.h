/* What a case's entry in results.json says about its jobs. */
#ifndef HARNESS_RUNNING_RUN_LIST_H
#define HARNESS_RUNNING_RUN_LIST_H

#include "harness/running/plan.h"

/* Adds "runs", any "extra_runs", and what follows from them to the entry of a case that has been
 * judged. */
void list_runs(const Plan *plan, cJSON *entry);

#endif
