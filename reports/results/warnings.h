/* A warning says that a verdict may mean less than it seems. results.json lists them under
 * "warnings", each with its case and its text. */
#ifndef REPORTS_RESULTS_WARNINGS_H
#define REPORTS_RESULTS_WARNINGS_H

#include "reports/results/results.h"

void results_warn(cJSON *results, const char *case_name, const char *text);

/* The texts of one case's warnings. The caller frees them. */
Words warnings_of(const cJSON *results, const char *case_name);

/* Gives a case's entry a failed check that stands for its warnings, if it has any. Every report and
 * the exit code then count them as they count any failure. */
void fail_on_warnings(cJSON *entry, const Words *warnings);

/* The same for every case. One that has only warnings gets an entry. */
void results_make_strict(cJSON *results);

#endif
