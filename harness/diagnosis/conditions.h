/* When a bug shows, as far as the cases and the runs that passed tell. */
#ifndef HARNESS_DIAGNOSIS_CONDITIONS_H
#define HARNESS_DIAGNOSIS_CONDITIONS_H

#include "harness/diagnosis/grouping.h"

/* Adds a sentence, after a space, for each condition that the results bear out. */
void add_conditions(Text *text, const Failure *lead, const cJSON *results);

#endif
