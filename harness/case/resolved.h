/* A run's problem by what it is, and not by how it was written: with numbers for constant
 * expressions, and with the parameters and defines put into the others. */
#ifndef HARNESS_CASE_RESOLVED_H
#define HARNESS_CASE_RESOLVED_H

#include "harness/case/case.h"

/* An object from keys such as "grid.x.cells" to numbers and texts. A
 * function of position is given by a digest, which starts with "#". */
cJSON *resolved_problem(const Run *run);

/* The same for the numbers of a check's keys. */
cJSON *resolved_numbers(const Run *run, const cJSON *check, const Constraints *numbers);

#endif
