#include "harness/running/sparing.h"

/* A solver that hangs would take its whole timeout in each of hundreds of draws. */
enum { MOST_DRAWN_TIMEOUTS = 3 };

/* After so many runs in which the built-in solver crawled, it gets no more draws, and no more runs
 * of a case that has one of those. Other cases go on, since they may show the cause. */
enum { MOST_CRAWLS = 3 };

/* A built-in solver that hangs in so many runs would do so in the others too. */
enum { MOST_STALLS = 2 };

static const char STOPPED_AT_STALLS[] = "not run, because the built-in solver hung in other runs";

const char *reason_to_spare(const Pool *pool, const Job *job) {
    const Case *c = job->plan->c;
    if (c->draws > 0 && job->plan->timeouts >= MOST_DRAWN_TIMEOUTS) {
        return "not run, because other draws of the case timed out";
    }
    if (pool->crawls >= MOST_CRAWLS && c->driver == DEFAULT_DRIVER &&
        (c->draws > 0 || job->plan->crawled)) {
        return "not run, because the built-in solver made no headway in other runs";
    }
    return NULL;
}

void note_stall(Pool *pool, WorkerOutcome *outcome) {
    describe(&outcome->message, "%s: it hangs within a step, or before the first", NO_HEADWAY);
    outcome->status = SOLVE_FAILED;
    if (++pool->stalls >= MOST_STALLS && pool->stopped == NULL) {
        pool->stopped = STOPPED_AT_STALLS;
    }
}

void note_outcome(Pool *pool, Plan *plan, const WorkerOutcome *outcome) {
    if (outcome->status != SOLVE_FAILED) {
        return;
    }
    plan->timeouts += starts_with(outcome->message.text, TIMED_OUT);
    if (starts_with(outcome->message.text, NO_HEADWAY)) {
        pool->crawls++;
        plan->crawled = true;
    }
}
