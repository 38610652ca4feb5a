/* Whether the runs of a sweep cover the same space, as they must for their errors to be compared.
 */
#ifndef HARNESS_CHECKS_ORDERS_LIKE_RUNS_H
#define HARNESS_CHECKS_ORDERS_LIKE_RUNS_H

#include "harness/judging/judging.h"

/* The points of the check's field, or else of the first one. NULL if the solver gave none. */
const Support *points_of(Judging *j, const Run *run, Error *error);

/* Records a doubt if they cover different boxes, or mask different parts. */
void require_like_runs(Judging *j);

#endif
