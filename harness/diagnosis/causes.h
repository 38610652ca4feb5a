/* What is wrong when an order is too low, or an error too large, and no term explains it. */
#ifndef HARNESS_DIAGNOSIS_CAUSES_H
#define HARNESS_DIAGNOSIS_CAUSES_H

#include "harness/diagnosis/study.h"

/* Each gives a diagnosis, which the caller frees, or NULL. */

/* This makes no extra solve. */
cJSON *blame_precision(const Study *s);
/* This asks for extra solves. It gives NULL while they are awaited. `order_before` is that of the
 * next coarser pair of grids, or NaN. */
cJSON *find_cause(const Study *s, double order_before);
/* For a sweep of the step alone, whose runs are compared with each other. */
cJSON *blame_step(const char *parameter, const char *subject, double order);

#endif
