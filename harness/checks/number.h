/* One number from a run: a history's column, or a norm of a field. */
#ifndef HARNESS_CHECKS_NUMBER_H
#define HARNESS_CHECKS_NUMBER_H

#include "harness/judging/judging.h"

extern const Key NUMBER_KEYS[];

void number_read(const Check *check);

/* A measurement with only its id and its name, such as "the greatest eta_max over the run". */
Measurement number_named(Judging *j);

/* Sets the measurement's run, value, rounding, row and place, and adds the picture. It is judged
 * by the bound unless that is NULL. Such a number is compared with other runs' later, so a whole
 * one is not taken to be an exact count. */
bool number_measure(Judging *j, const Run *run, const Bound *bound, Measurement *measurement);

/* For a field's number: its value in any output of a run, or NaN. It records nothing. */
double number_in_output(Judging *j, const Run *run, size_t time_index);

#endif
