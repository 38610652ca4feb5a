/* What changed between a baseline and some results. docs/baselines.md lists the kinds of change. */
#ifndef REPORTS_BASELINE_BASELINE_H
#define REPORTS_BASELINE_BASELINE_H

#include "reports/results/results.h"

/* The kinds of change, in the order in which reports list them. */
typedef enum {
    LESS_ACCURATE,
    MORE_ACCURATE,
    VERDICTS,
    LOOSENED,
    PROBLEMS,
    REMOVED,
    REPINNED,
    REBLESSED,
    REDEFINED,
    ADDED,
    UNSELECTED,
    EDITED,
    MOVED
} ChangeKind;

typedef struct {
    const char *key; /* of the list in "baseline" */
    const char *heading;
    const char *noun; /* with the verb, as in "2 bounds loosened"; NULL if changes_line omits it */
    const char *verb;
    bool weakens_the_gate;
} ChangeList;

extern const ChangeList CHANGE_LISTS[MOVED + 1];

/* Adds "baseline" to the results, with every change from `old`. */
void results_compare(cJSON *results, const cJSON *old);

/* The list of one kind of change, or NULL if the results have no baseline. */
cJSON *changes_of(const cJSON *results, ChangeKind kind);

/* Whether a change may have made the gate weaker. */
bool may_weaken(ChangeKind kind, const cJSON *change);

/* Adds "2 bounds loosened". */
void add_change_count(Text *text, ChangeKind kind, size_t count);

/* These sum the changes up, and the caller frees them. The last two are "" if there is nothing to
 * say. */
char *changes_line(const cJSON *results);  /* "2 verdicts changed, 1 bound loosened" */
char *accuracy_line(const cJSON *results); /* "better, since 12 errors fell …" */
char *edits_line(const cJSON *results);    /* "the audit of the scheme, and 8 cases" */

/* accuracy.c: how an error or an order moved. `pair` has its "before" and "after". */
typedef enum { STAYED, IMPROVED, WORSENED, NOT_MEASURED } Direction;

Direction error_direction(const cJSON *pair);
Direction order_direction(const cJSON *pair);
Phrase error_change(const cJSON *pair); /* "-4.2%" or "12 times" */

#endif
