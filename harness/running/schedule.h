/* One call of pool_run. This header is for the files of the pool. */
#ifndef HARNESS_RUNNING_SCHEDULE_H
#define HARNESS_RUNNING_SCHEDULE_H

#include "harness/running/builds.h"
#include "harness/running/job_files.h"
#include "harness/running/pool.h"
#include "harness/running/progress.h"
#include "harness/running/queue.h"

/* A worker that has solved a job, and waits for another. */
typedef struct {
    Child child;
    /* One that has loaded a library, such as libhdf5, takes only other solves of the same run, so
     * that whatever a file did to that library cannot reach another run. Otherwise NULL. */
    const Run *only_for;
} IdleWorker;

typedef struct {
    Pool *pool;
    const char *folder;
    const char *executable;
    /* The caller's, and then those of prerequisites that the caller did not ask for. */
    Plan **plans;
    size_t plan_count;
    Builds builds;
    Queue queue;
    size_t started;
    Job **running; /* each worker's first job */
    size_t running_count;
    IdleWorker *idle;
    size_t idle_count;
    size_t busy;   /* the cores that running jobs count for */
    size_t shared; /* the cores that threads may fill */
    Progress progress;
    /* These are removed one at a time between looks at the workers, as a disk may be slow. */
    Words spent_folders;
} Schedule;

/* pool.c decides what starts when. */

/* Whether a job can start beside those that run. One that needs more than there is runs alone. */
bool has_room_for(const Schedule *s, const Job *job);
void fill_free_cores(Schedule *s);
void finish_job(Schedule *s, Job *job, SolveStatus status, const char *message);

/* workers.c starts, watches and ends the processes. */

/* Gives the job a new folder, whose name ends in these words. */
bool make_job_folder(Schedule *s, Job *job, const char *words, Error *error);
void drop_job_folder(Job *job);
/* A message, followed by the path of the job's folder and the end of its log. The caller frees it.
 */
char *with_end_of_log(const Job *job, const char *message, size_t bytes);
/* The cores that a job counts for. Behind a launcher, threads are not counted. */
size_t load_of(const Schedule *s, const Job *job);
/* Starts the job in a worker that waits for one, if there is one that will do. */
bool hand_to_idle_worker(Schedule *s, Job *job, const cJSON *json);
bool start_worker(Schedule *s, Job *job, Error *error);
/* The jobs that its worker was to do after it go back to the queue. */
void release_followers(Schedule *s, Job *job);
/* Deals with one worker that has ended, if there is one. */
bool collect_one_worker(Schedule *s);
/* Sleeps until a worker may have finished a job. Returns the signal that asks us to stop, or 0. */
int await_workers(const Schedule *s, double seconds);
void stop_workers(Schedule *s);

/* build_jobs.c takes each build through its states. */

/* For a plan's jobs from `first` on. */
void attach_builds(Schedule *s, const Plan *plan, size_t first);
/* Starts the builds that are wanted. False if one of them waits for cores, so that no run may
 * overtake it. */
bool start_builds(Schedule *s);
void collect_build(Schedule *s, Build *build, const WorkerOutcome *outcome);
/* For a case that has been judged. */
void detach_builds(const Plan *plan);
/* Lets go of every build. Two invocations could otherwise wait for each other's for ever. */
void give_up_builds(Schedule *s);

/* prerequisites.c */

/* Links each plan to that of its prerequisite, which is added if the caller did not ask for it. */
void add_prerequisites(Schedule *s);
/* Judges a plan that was added so. Returns whether it failed. */
bool judge_unasked(const Schedule *s, Plan *plan);
/* For a case that has been judged. Its folders are settled once no other case needs them. */
void pass_on_verdict(Schedule *s, Plan *plan, bool failed);

#endif
