/* When the pool gives up on runs, because earlier ones have shown that the solver hangs or crawls.
 * Their checks are errors, so the verdict is the same and comes sooner. */
#ifndef HARNESS_RUNNING_SPARING_H
#define HARNESS_RUNNING_SPARING_H

#include "harness/running/job_files.h"
#include "harness/running/pool.h"

/* NULL for a job that is to be run. */
const char *reason_to_spare(const Pool *pool, const Job *job);

/* For a worker that its stall alarm ended. It fills in the outcome. */
void note_stall(Pool *pool, WorkerOutcome *outcome);
/* For every finished run. */
void note_outcome(Pool *pool, Plan *plan, const WorkerOutcome *outcome);

#endif
