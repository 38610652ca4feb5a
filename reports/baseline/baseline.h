/* What changed between a baseline and some results. docs/pipelines.md lists the kinds of change. */
#ifndef REPORTS_BASELINE_H
#define REPORTS_BASELINE_H

#include "reports/results/results.h"

/* Adds "baseline" to the results, with every change from `old`. */
void results_compare(cJSON *results, const cJSON *old);

/* The kinds of change, in the order in which reports list them, and their headings. */
enum { CHANGE_KINDS = 7 };
extern const char *const CHANGE_KEYS[CHANGE_KINDS];
extern const char *const CHANGE_HEADINGS[CHANGE_KINDS];

bool weakens_the_gate(size_t kind);

/* "2 verdicts changed, 1 bound loosened", or that nothing moved. The caller frees it. */
char *changes_line(const cJSON *results);

#endif
