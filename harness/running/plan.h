/* The solves that a case needs: each once, and measuring only what its checks ask for. */
#ifndef HARNESS_RUNNING_PLAN_H
#define HARNESS_RUNNING_PLAN_H

#include "harness/base/process.h"
#include "harness/judging/extra_solves.h"

typedef enum { WAITING, RUNNING, FINISHED } JobState;

typedef struct Plan Plan;

/* A solve as it is scheduled. */
typedef struct Job {
    Solution solution;
    Plan *plan;
    Cores cores;
    struct Job **after; /* it starts once all of these are finished, and fails if one of them did */
    size_t after_count;
    double cost;
    double urgency; /* its cost and that of the jobs that wait for it */
    bool unpinned;  /* a check that is not pinned needs it */
    double timeout; /* seconds, or 0 for none; the command line and the case come before it */

    /* The pool sets the rest. */
    JobState state;
    size_t cores_held;    /* while it runs */
    struct Job *follower; /* the next for the same worker, while it runs */
    Child child;
    SolveStatus status;
    bool abandoned;
    bool thinned; /* it has passed, and its solver's files are gone */
} Job;

/* `earlier` must have been made before the job. */
void job_wait_for(Job *job, Job *earlier);

struct Plan {
    Case *c;
    Solution **solutions; /* each run's first */
    Job **jobs;
    size_t job_count;
    size_t unfinished;
    size_t timeouts; /* of its jobs so far */
    bool crawled;    /* the built-in solver made no headway in one of them */
    cJSON *entry;    /* the case in the results, for whoever made the plan */
    double cost;
    double unjudged_bytes; /* see kept_files.h */
};

/* An invalid case has no jobs. */
Plan *plan_for_checks(Case *c);

/* Every run once, as `solve` needs. */
Plan *plan_for_user(Case *c);

/* The seconds that are left for extra solves, once all of a plan's jobs are finished. */
double seconds_for_extras(const Plan *plan);
/* Adds a job for each solve that is wanted. The plan is then unfinished again. */
void plan_add_extras(Plan *plan, const ExtraSolves *extras);

void plan_free(Plan *plan);

/* How many of this machine's cores the case keeps busy. */
size_t case_cores(Case *c);

/* Shares cases out by cost, each to the lightest shard, the costliest first. Sets each case's
 * shard, from 0. */
void assign_shards(Case *const *cases, size_t count, size_t shards, size_t *shard_of);

#endif
