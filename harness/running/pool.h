/* Runs the jobs of some plans in worker processes. */
#ifndef HARNESS_RUNNING_POOL_H
#define HARNESS_RUNNING_POOL_H

#include "harness/running/plan.h"

typedef struct {
    size_t cores;
    size_t threads; /* for each run that gains from so many, or 0 to share the idle cores */
    double timeout; /* from the command line, or 0 */
    Words launcher;
    bool fail_fast; /* the cheapest case first, not the costliest job, and stop when a run fails */
    bool without_goldens;      /* golden checks are not judged, as in `bless` */
    bool goes_on_after_pinned; /* a prerequisite that fails only pinned checks holds up no case */
    const char *out;           /* runs take place in a new folder inside this one */

    /* Called for each plan, when its jobs are finished or abandoned. It may set `stopped`. If it
     * adds jobs to the plan, it is called again when those are finished. Returns whether the case
     * failed, so that another solver's folders may show why. */
    bool (*finished)(void *context, Plan *plan);
    void *context;

    size_t stalls;       /* runs in which the built-in solver hung */
    size_t crawls;       /* runs in which the built-in solver made no headway */
    const char *stopped; /* why the jobs that remain were abandoned, or NULL */
} Pool;

extern const char STOPPED_AT_FAILURE[];

/* For long work inside `finished`: why it should stop at once, or NULL. It takes the pool. */
const char *pool_interruption(const void *pool);

/* A job that fails leaves its reason in its solution, and keeps its folder. */
bool pool_run(Pool *pool, Plan *const *plans, size_t count, Error *error);

/* worker.c: `machgate worker FOLDER...`, the process that solves. It stops at the first failure. */
int worker_main(const Words *folders);

#endif
