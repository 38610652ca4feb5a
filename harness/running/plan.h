/* The solves that a case needs: each once, and measuring only what its checks ask for. */
#ifndef HARNESS_RUNNING_PLAN_H
#define HARNESS_RUNNING_PLAN_H

#include "harness/base/process.h"
#include "harness/checks/verdict.h"
#include "harness/judging/extra_solves.h"

typedef enum { WAITING, RUNNING, FINISHED } JobState;

/* For a run with no other limit, so that a hang cannot hold a pipeline for ever. */
enum { DEFAULT_TIMEOUT_SECONDS = 3600 };

typedef struct Plan Plan;
typedef struct Build Build;

/* A solve as it is scheduled, or the making of a build. */
typedef struct Job {
    Solution solution;
    Plan *plan;
    Cores cores;
    struct Job **after; /* it starts once all of these are finished, and fails if one of them did */
    size_t after_count;
    double cost;
    double urgency;  /* its cost and that of the jobs that wait for it */
    bool unpinned;   /* a check that is not pinned needs it */
    bool is_further; /* plan_add_further_needs added it, so only its check can say if it matters */
    double timeout;  /* seconds, or 0 for none; the command line and the case come before it */

    /* The pool sets the rest. */
    JobState state;
    Build *build; /* that it needs, until its case is judged; or NULL */
    Build *makes; /* NULL for a solve */
    /* If it was not run because one of these failed, the build's name and the case's. */
    const char *failed_build;
    const char *failed_prerequisite;
    size_t cores_held;    /* while it runs */
    bool others_wait;     /* when it started, so its worker may be wanted again */
    struct Job *follower; /* the next for the same worker, while it runs */
    Child child;
    SolveStatus status;
    bool abandoned;
    bool thinned; /* it has passed, and its solver's files are gone */
} Job;

/* Whether its failure counts against its case, whatever the checks make of it. */
static inline bool is_essential(const Job *job) {
    return !job->solution.is_extra && !job->is_further;
}

/* `earlier` must have been made before the job. */
void job_wait_for(Job *job, Job *earlier);

struct Plan {
    Case *c;
    Solution **solutions; /* each run's first */
    Job **jobs;
    size_t job_count;
    size_t unfinished;
    size_t timeouts;   /* of its jobs so far */
    bool crawled;      /* the built-in solver made no headway in one of them */
    cJSON *entry;      /* the case in the results, for whoever made the plan */
    Verdicts verdicts; /* while extra solves are made */
    double cost;
    double unjudged_bytes; /* see kept_files.h */
    bool has_checks;       /* it was made for them, and not for `solve` */

    /* The pool sets the rest. */
    Plan *prerequisite; /* its jobs start once that is judged */
    size_t dependants;  /* the plans that have it for theirs, and are not judged yet */
    bool is_unasked;    /* it is there only as a prerequisite */
    bool is_judged;
    bool has_failed;
    char *failure; /* why its dependants cannot run, or NULL */
};

/* An invalid case has no jobs. */
Plan *plan_for_checks(Case *c);

/* Every run once, as `solve` needs. */
Plan *plan_for_user(Case *c);

/* For a case with one run: that run, and with `has_checks` all that its checks need. */
Plan *plan_for_prerequisite(Case *c, bool has_checks);
/* Adds the first run, unless a check needs it already. Only before the plan is run. */
void plan_add_main(Plan *plan);
Job *plan_main_job(const Plan *plan); /* of the first run, or NULL */

/* Once all of a plan's jobs are finished, adds those that its checks turn out to need. Returns
 * whether there are any. */
bool plan_add_further_needs(Plan *plan);

/* The seconds that are left for extra solves, once all of a plan's jobs are finished. */
double seconds_for_extras(const Plan *plan, double least_allowance);
/* Adds a job for each solve that is wanted. The plan is then unfinished again. */
void plan_add_extras(Plan *plan, const ExtraSolves *extras);

void plan_free(Plan *plan);

/* The cores that the case needs for its largest job, and those of this machine that it can keep
 * busy. The second is never the smaller. */
Cores case_cores(Case *c);

#endif
