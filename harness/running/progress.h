/* One line on a terminal that says how far the work is and how long is left. In a pipe, nothing. */
#ifndef HARNESS_RUNNING_PROGRESS_H
#define HARNESS_RUNNING_PROGRESS_H

#include "harness/running/plan.h"

typedef struct {
    double total; /* in units of cost */
    double done;
    size_t jobs;
    size_t jobs_done;
    double started;
    double shown_at;
    bool visible;
    const char *awaited; /* the title of a build that another invocation has in hand, or NULL */
} Progress;

void progress_show(Progress *progress, Job *const *running, size_t count);

/* Clears the line, so that something else can be printed. */
void progress_hide(Progress *progress);

/* "40 s", "12 min" or "2.5 h". */
Phrase duration_text(double seconds);

#endif
