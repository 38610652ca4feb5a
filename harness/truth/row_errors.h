/* The error of a history's column in each of its rows, for a check that takes a norm of it. */
#ifndef HARNESS_TRUTH_ROW_ERRORS_H
#define HARNESS_TRUTH_ROW_ERRORS_H

#include "harness/truth/deviation.h"

/* Whether a check asks for that: its subject is a column, and it gives a "norm". */
bool is_over_rows(const Check *check, Subject subject);

/* The column and the check's "against", with a point for each row up to the check's time. Each of N
 * rows weighs 1/N. It adds their plot. False if an error was recorded. */
bool view_rows(Judging *j, const Run *run, Subject subject, Comparison *comparison);

#endif
