/* How much a check judged in each run, and by which numbers. A later run compares these with its
 * own, to see a gate that got weaker however that was written. */
#ifndef HARNESS_CHECKS_EXTENT_H
#define HARNESS_CHECKS_EXTENT_H

#include "harness/checks/judging.h"

/* Adds each of the runs that are about to be judged to the check's "judged". */
void extent_begin(Judging *j);

/* Notes the points that are left of `all` after a cut or a region. */
void extent_add_points(Judging *j, const Run *run, const Fields *fields, size_t all);

/* Adds "parameters" and "problems" to a case's entry. */
void extent_add_problems(Case *c, cJSON *entry);

#endif
