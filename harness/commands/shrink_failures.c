/* Sharing the time for shrinking among the drawn cases that failed in `machgate run`. */
#include "harness/checks/verdict.h"
#include "harness/commands/request.h"
#include "harness/running/shrinking.h"

/* The failed cases share this many seconds for shrinking, or what their quickest runs would need
 * for so many trials each, if that is more. */
static const double SHRINKING_SECONDS = 30.0;
static const double SHRINKING_TRIALS = 60.0;

static char *command_of(const void *options, const Case *c) {
    AUTO_FREE char *command = command_for(((const Options *)options)->program, "run", c);
    AUTO_FREE char *arguments = repeating_arguments(options, c);
    return formatted("%s%s", command, arguments);
}

static bool is_to_be_shrunk(const Plan *plan) {
    return plan->c->draws > 0 && plan->job_count > 0 && is_failure(plan->entry);
}

static double quickest_run(const Plan *plan) {
    double least = INFINITY;
    for (size_t i = 0; i < plan->job_count; i++) {
        const Job *job = plan->jobs[i];
        least =
            job->abandoned || job->solution.is_extra ? least : fmin(least, job->solution.seconds);
    }
    return least;
}

/* With a solver that crawls, each trial could spend its whole budget, so nothing is shrunk. */
bool shrink_failures(Request *request, const Options *options) {
    const double deadline = clock_seconds() + SHRINKING_SECONDS;
    size_t left = 0;
    for (size_t p = 0; request->pool.crawls == 0 && p < request->plan_count; p++) {
        left += is_to_be_shrunk(request->plans[p]);
    }
    const bool any = left > 0;
    for (size_t p = 0; left > 0; p++) {
        const Plan *plan = request->plans[p];
        if (is_to_be_shrunk(plan)) {
            const double share = (deadline - clock_seconds()) / (double)left--;
            const Shrinking how = {&request->pool, plan->jobs[0]->timeout,
                                   fmax(share, SHRINKING_TRIALS * quickest_run(plan)), command_of,
                                   options};
            shrink_failure(&how, plan->c, plan->entry);
        }
    }
    return any;
}
