/* Looks for the cause of a failure, with extra solves if they are allowed. */
#ifndef HARNESS_DIAGNOSIS_EXPLAIN_H
#define HARNESS_DIAGNOSIS_EXPLAIN_H

#include "harness/judging/judging.h"

/* For VerdictOptions. If it finds a cause, it puts a "diagnosis" into the check's entry, and
 * changes nothing else there. */
void explain_failure(Judging *j);

#endif
