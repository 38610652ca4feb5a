/* One number from a run: a history's column, or a norm of a field. */
#ifndef HARNESS_CHECKS_NUMBER_H
#define HARNESS_CHECKS_NUMBER_H

#include "harness/checks/judging.h"

extern const Key NUMBER_KEYS[];

void number_read(Case *c, const Check *check);

/* Its name, such as "the max of eta_max over the run". The caller frees it. */
char *number_name(const Judging *j);

/* Sets the measurement's run, value, step and place, and adds the picture. `place` is storage. */
bool number_measure(Judging *j, const Run *run, Measurement *measurement, Place *place);

#endif
