/* What changed between a baseline and some results. docs/pipelines.md lists the kinds of change. */
#ifndef REPORTS_BASELINE_BASELINE_H
#define REPORTS_BASELINE_BASELINE_H

#include "reports/results/results.h"

/* The kinds of change, in the order in which reports list them. */
typedef enum { VERDICTS, LOOSENED, PROBLEMS, REMOVED, REDEFINED, ADDED, MOVED } ChangeKind;

typedef struct {
    const char *key; /* of the list in "baseline" */
    const char *heading;
    const char *noun; /* with the verb, as in "2 bounds loosened" */
    const char *verb;
    bool weakens_the_gate;
} ChangeList;

extern const ChangeList CHANGE_LISTS[MOVED + 1];

/* Adds "baseline" to the results, with every change from `old`. */
void results_compare(cJSON *results, const cJSON *old);

/* "2 verdicts changed, 1 bound loosened", or that nothing moved. The caller frees it. */
char *changes_line(const cJSON *results);

#endif
