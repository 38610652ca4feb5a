/* What is wrong when an order is too low, or an error too large, and no term explains it. */
#ifndef HARNESS_DIAGNOSIS_CAUSES_H
#define HARNESS_DIAGNOSIS_CAUSES_H

#include "harness/diagnosis/study.h"

/* Each gives a diagnosis, which the caller frees, or NULL. */

/* precision.c. This makes no extra solve. */
cJSON *blame_precision(const ErrorStudy *s);

/* These two ask for extra solves, and give NULL while those are awaited. The first makes only one
 * short run, unless the error is unlike that of a wrong term: it is there at the start, is
 * concentrated in a place, or is of first order. The second tries every cause. `order_before` is
 * that of the next coarser pair of grids, or NaN. */
cJSON *find_plain_cause(const ErrorStudy *s);
cJSON *find_cause(const ErrorStudy *s, double order_before);

#endif
