#include "harness/running/pool.h"

#include "harness/drivers/stall_alarm.h"
#include "harness/running/collection.h"
#include "harness/running/job_files.h"
#include "harness/running/kept_files.h"
#include "harness/running/progress.h"
#include "harness/running/queue.h"

#include <ctype.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <sys/wait.h>
#include <unistd.h>

/* A worker times itself. The harness ends one that is this much later still. */
static const double GRACE_SECONDS = 2.0;

enum { LOG_TAIL_BYTES = 1500 };

/* A solver that hangs would take its whole timeout in each of hundreds of draws. */
enum { MOST_DRAWN_TIMEOUTS = 3 };

/* After so many runs in which the built-in solver crawled, it gets no more draws, and no more runs
 * of a case that has one of those. Other cases go on, since they may show the cause. */
enum { MOST_CRAWLS = 3 };

/* A built-in solver that hangs in so many runs would do so in the others too. */
enum { MOST_STALLS = 2 };

static const char STOPPED_AT_STALLS[] = "not run, because the built-in solver hung in other runs";
static const char INTERRUPTED[] = "interrupted before the run finished";
const char STOPPED_AT_FAILURE[] = "not run, because --fail-fast stopped at a failure";

typedef struct {
    Pool *pool;
    const char *folder;
    const char *executable;
    Queue queue;
    size_t started;
    Job **running; /* each worker's first job */
    size_t running_count;
    size_t busy;   /* the cores that running jobs hold */
    size_t shared; /* the cores that threads may fill */
    Progress progress;
    /* These are removed one at a time between looks at the workers, as a disk may be slow. */
    Words spent_folders;
} Schedule;

static void conclude_plan(Schedule *s, Plan *plan) {
    progress_hide(&s->progress);
    const size_t jobs = plan->job_count;
    const double cost = plan->cost;
    const bool failed = s->pool->finished(s->pool->context, plan);
    if (plan->job_count == jobs) {
        settle_folders(plan, failed, &s->spent_folders);
        return;
    }
    queue_add(&s->queue, plan, jobs);
    s->progress.jobs = s->queue.count;
    s->progress.total += plan->cost - cost;
}

static void finish(Schedule *s, Job *job, SolveStatus status, const char *message) {
    Solution *solution = &job->solution;
    job->state = FINISHED;
    job->status = status;
    if (status == SOLVE_FAILED && solution->dataset.folder != NULL) {
        AUTO_FREE char *log = path_join(solution->dataset.folder, LOG_FILE);
        AUTO_FREE char *tail = read_tail(log, LOG_TAIL_BYTES);
        solution->failure =
            formatted("%s\nits folder is kept: %s%s%s", message, solution->dataset.folder,
                      tail[0] != '\0' ? "\nits log ends with:\n" : "", tail);
    } else if (status != SOLVED) {
        solution->failure = copy_of(message);
    }
    if (status != SOLVED && job->unpinned && s->pool->fail_fast && s->pool->stopped == NULL) {
        s->pool->stopped = STOPPED_AT_FAILURE;
    }
    s->progress.done += job->cost;
    s->progress.jobs_done++;
    if (--job->plan->unfinished == 0) {
        conclude_plan(s, job->plan);
    } else if (status == SOLVED && solver_can(job->plan->c, LEAVES_FILES) && !solution->is_extra &&
               !(solution->solve.wants & WANTS_USERS_FILES)) {
        thin_out_files(job, s->pool->without_goldens);
    }
}

/* The number makes it unique. The rest is for a person who looks into it. */
static char *job_folder(Schedule *s, const Solve *solve) {
    const bool changed = !same_changes(&solve->changes, &MAIN_SOLVE);
    AUTO_FREE char *name =
        formatted("%zu-%.60s-%.60s%s%s", ++s->started, solve->run->c->name, solve->run->label,
                  changed ? "-" : "", changed ? solve->changes.name : "");
    for (char *c = name; *c != '\0'; c++) {
        *c = isalnum((unsigned char)*c) || strchr("-=,.", *c) != NULL ? *c : '_';
    }
    return path_join(s->folder, name);
}

static void drop_folder(Job *job) {
    Dataset *dataset = &job->solution.dataset;
    remove_tree(dataset->folder);
    free(dataset->folder);
    dataset->folder = NULL;
}

/* The jobs that its worker was to do after it go back to the queue. */
static void release_followers(Schedule *s, Job *job) {
    while (job->follower != NULL) {
        Job *follower = job->follower;
        job->follower = follower->follower;
        follower->follower = NULL;
        drop_folder(follower);
        queue_put_back(&s->queue, follower);
    }
}

static bool launch(const Schedule *s, Job *job, Error *error) {
    const Solution *solution = &job->solution;
    AUTO(words_free) Words arguments = {0};
    AUTO(words_free) Words environment = {0};
    words_extend(&arguments, &s->pool->launcher);
    words_add_all(&arguments, WORD_LIST(s->executable, "worker"));
    for (const Job *each = job; each != NULL; each = each->follower) {
        words_add(&arguments, each->solution.dataset.folder);
    }
    if (solution->solve.driver->environment != NULL) {
        words_add_all(&environment, solution->solve.driver->environment);
    }
    AUTO_FREE char *log = path_join(solution->dataset.folder, LOG_FILE);
    const Launch worker = {.arguments = &arguments,
                           .environment = &environment,
                           .log = log,
                           .own_group = true,
                           .has_keeper = s->pool->launcher.count == 0,
                           .lifeline = true};
    return child_start(&worker, &job->child, error);
}

/* NULL for a job that is to be run. The checks of one that is spared are errors, so the verdict is
 * the same and comes sooner. */
static const char *reason_to_spare(const Pool *pool, const Job *job) {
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

/* Writes a job for a worker. If it returns false, the job is finished. */
static bool prepare(Schedule *s, Job *job) {
    Solution *solution = &job->solution;
    const char *spared = reason_to_spare(s->pool, job);
    if (spared != NULL) {
        job->abandoned = solution->spared = true;
        finish(s, job, SOLVE_FAILED, spared);
        return false;
    }
    for (size_t i = 0; i < job->after_count; i++) {
        if (job->after[i]->status != SOLVED) {
            finish(s, job, SOLVE_FAILED, "the run that it waits for did not finish");
            return false;
        }
    }
    const Solve *solve = &solution->solve;
    const double of_case = solve->driver == solve->run->c->driver ? solve->run->timeout : 0.0;
    const double stated = s->pool->timeout > 0.0 ? s->pool->timeout : of_case;
    if (stated > 0.0) {
        job->timeout = solution->is_extra ? MIN(job->timeout, stated) : stated;
    }
    solution->dataset.folder = job_folder(s, solve);
    Error error;
    if (!make_folders(solution->dataset.folder, &error) || !job_write(job, &error)) {
        finish(s, job, SOLVE_UNWRITABLE, error.text);
        return false;
    }
    job->state = RUNNING;
    return true;
}

/* Behind a launcher, each run is a job of its own for the scheduler. */
static void start(Schedule *s, Job *job) {
    if (!prepare(s, job)) {
        return;
    }
    size_t count = 1;
    for (Job *last = job; last != NULL && s->pool->launcher.count == 0; last = last->follower) {
        Job *next = queue_follower(&s->queue, last, count++, s->pool->cores);
        last->follower = next != NULL && prepare(s, next) ? next : NULL;
    }
    Error error;
    if (launch(s, job, &error)) {
        *APPEND(s->running, s->running_count) = job;
        s->busy += job->cores_held;
    } else {
        release_followers(s, job);
        finish(s, job, SOLVE_FAILED, error.text);
    }
}

/* Each idle core goes to the run that has the most work for each core that it has. */
static void share_idle_cores(Schedule *s) {
    for (; s->busy < s->shared; s->busy++) {
        Job *neediest = NULL;
        for (size_t i = 0; i < s->running_count; i++) {
            Job *job = s->running[i];
            if (job->cores_held < job->cores.most &&
                (neediest == NULL || job->cost / (double)job->cores_held >
                                         neediest->cost / (double)neediest->cores_held)) {
                neediest = job;
            }
        }
        if (neediest == NULL) {
            return;
        }
        neediest->cores_held++;
        child_tell(&neediest->child, ONE_MORE_CORE);
    }
}

/* Behind a launcher, a run's cores are not this machine's, and it counts as one. */
static void fill_free_cores(Schedule *s) {
    const Pool *pool = s->pool;
    for (Job *job; pool->stopped == NULL && (job = queue_peek(&s->queue)) != NULL;) {
        job->cores_held = MAX(job->cores.least, MIN(pool->threads, job->cores.most));
        const size_t load =
            pool->launcher.count > 0 ? s->running_count + 1 : s->busy + job->cores_held;
        if (s->running_count > 0 && load > pool->cores) {
            break;
        }
        start(s, job);
    }
}

/* A worker's last run counts as done only if the worker says so and then exits cleanly. */
static void review_exit(Pool *pool, const Job *job, bool reported, int status,
                        WorkerOutcome *outcome) {
    if (WIFEXITED(status) && WEXITSTATUS(status) == EXIT_CANNOT_WRITE) {
        describe(&outcome->message, "%s/%s: cannot write it; the disk may be full",
                 job->solution.dataset.folder, OUTCOME_FILE);
        outcome->status = SOLVE_UNWRITABLE;
    } else if (WIFSIGNALED(status) && WTERMSIG(status) == STALL_SIGNAL) {
        describe(&outcome->message, "%s: it hangs within a step, or before the first", NO_HEADWAY);
        outcome->status = SOLVE_FAILED;
        if (!job->solution.is_extra && ++pool->stalls >= MOST_STALLS && pool->stopped == NULL) {
            pool->stopped = STOPPED_AT_STALLS;
        }
    } else if (!reported || (outcome->status == SOLVED && status != 0)) {
        AUTO_FREE char *how = describe_status(status);
        describe(&outcome->message, "the worker %s%s", how, reported ? "" : " and left no result");
        outcome->status = SOLVE_FAILED;
    }
}

/* Passes a solve's warnings on to its case, and counts it if it timed out or crawled. */
static void note_outcome(Pool *pool, const Job *job, const WorkerOutcome *outcome) {
    const Words *warnings = &job->solution.dataset.notes.warnings;
    for (size_t i = 0; i < warnings->count; i++) {
        case_warning(job->plan->c, NULL, "%s", warnings->items[i]);
    }
    const char *failure = outcome->status == SOLVE_FAILED ? outcome->message.text : "";
    job->plan->timeouts += starts_with(failure, TIMED_OUT);
    if (starts_with(failure, NO_HEADWAY)) {
        pool->crawls++;
        job->plan->crawled = true;
    }
}

/* Finishes the jobs of a worker that has ended, or with no `status` was stopped for being late. */
static void collect(Schedule *s, Job *job, const int *status) {
    for (double seconds = job->solution.seconds; job != NULL; job = job->follower) {
        WorkerOutcome outcome;
        const bool reported = outcome_read(&job->solution.dataset, &outcome);
        const bool went_on = outcome.status == SOLVED && job->follower != NULL;
        job->solution.seconds = went_on ? outcome.seconds : seconds;
        seconds -= job->solution.seconds;
        if (!went_on && status != NULL) {
            review_exit(s->pool, job, reported, *status, &outcome);
        } else if (!went_on) {
            describe(&outcome.message, "%s after %g s", TIMED_OUT, job->timeout);
            outcome.status = SOLVE_FAILED;
        }
        if (!went_on) {
            release_followers(s, job);
        }
        if (!job->solution.is_extra) {
            note_outcome(s->pool, job, &outcome);
        }
        fill_free_cores(s); /* so that no core waits while this one is judged */
        finish(s, job, outcome.status, outcome.message.text);
    }
}

/* A worker is allowed the timeouts of all the jobs that it has begun. Behind a launcher it is never
 * overdue, because we cannot tell how long it waited in the launcher's queue. */
static bool is_overdue(const Schedule *s, const Job *job) {
    double allowed = GRACE_SECONDS + job->timeout;
    for (const Job *each = job; job->solution.seconds > allowed && each->follower != NULL &&
                                folder_has(each->solution.dataset.folder, OUTCOME_FILE);
         each = each->follower) {
        allowed += each->follower->timeout;
    }
    return job->timeout > 0.0 && s->pool->launcher.count == 0 && job->solution.seconds > allowed;
}

/* Deals with one worker that has ended, if there is one. */
static bool collect_one_worker(Schedule *s) {
    for (size_t i = 0; i < s->running_count; i++) {
        Job *job = s->running[i];
        job->solution.seconds = clock_seconds() - job->child.started;
        int status = 0;
        const bool ended = child_ended(&job->child, &status);
        if (!ended && !is_overdue(s, job)) {
            continue;
        }
        if (!ended) {
            child_warn(&job->child);
            child_stop(&job->child);
        }
        s->running[i] = s->running[--s->running_count];
        s->busy -= job->cores_held;
        collect(s, job, ended ? &status : NULL);
        return true;
    }
    return false;
}

/* An abandoned run did not fail, so its folder has nothing to show. */
static void abandon(Schedule *s) {
    for (size_t i = 0; i < s->running_count; i++) {
        child_warn(&s->running[i]->child);
    }
    for (size_t i = 0; i < s->running_count; i++) {
        child_stop(&s->running[i]->child);
        release_followers(s, s->running[i]);
        drop_folder(s->running[i]);
    }
    for (size_t i = 0; i < s->queue.count; i++) {
        Job *job = s->queue.jobs[i];
        if (job->state != FINISHED) {
            job->abandoned = true;
            job->solution.spared = s->pool->stopped != INTERRUPTED;
            finish(s, job, SOLVE_FAILED, s->pool->stopped);
        }
    }
}

static bool remove_a_spent_folder(Schedule *s) {
    if (s->spent_folders.count == 0) {
        return false;
    }
    AUTO_FREE char *folder = s->spent_folders.items[--s->spent_folders.count];
    remove_tree(folder);
    return true;
}

/* A folder is removed in every round, since workers may end so fast that no round is idle. */
static void drive(Schedule *s) {
    while (s->pool->stopped == NULL && s->progress.jobs_done < s->queue.count) {
        fill_free_cores(s);
        share_idle_cores(s);
        const bool collected = collect_one_worker(s);
        const bool busy = remove_a_spent_folder(s) || collected || s->running_count == 0;
        progress_show(&s->progress, s->running, s->running_count);
        if (await_event(busy ? 0.0 : 0.1) != 0) {
            s->pool->stopped = INTERRUPTED;
        }
    }
    abandon(s);
    progress_hide(&s->progress);
}

const char *pool_interruption(const void *pool) {
    sigset_t waiting;
    sigpending(&waiting);
    const bool signalled = sigismember(&waiting, SIGINT) == 1 ||
                           sigismember(&waiting, SIGTERM) == 1 ||
                           sigismember(&waiting, SIGHUP) == 1;
    return signalled || ((const Pool *)pool)->stopped == INTERRUPTED ? INTERRUPTED : NULL;
}

bool pool_run(Pool *pool, Plan *const *plans, size_t count, Error *error) {
    AUTO_FREE char *out = path_absolute(pool->out);
    AUTO_FREE char *runs = path_join(out, RUNS_FOLDER);
    AUTO_FREE char *prefix = path_join(runs, "run-");
    AUTO_FREE char *folder = make_folders(runs, error) ? make_unique_folder(prefix, error) : NULL;
    if (folder == NULL) {
        return false;
    }
    AUTO_FREE char *executable = own_executable();
    Schedule s = {.pool = pool,
                  .folder = folder,
                  .executable = executable,
                  .queue = queue_of(plans, count, pool->fail_fast)};
    for (size_t p = 0; p < count; p++) {
        s.progress.total += plans[p]->cost;
        if (plans[p]->job_count == 0) {
            conclude_plan(&s, plans[p]);
        }
    }
    if (pool->threads == 0 && pool->launcher.count == 0) {
        s.shared = MIN(pool->cores, usable_cores());
    }
    s.progress.jobs = s.queue.count;
    s.progress.started = clock_seconds();
    drive(&s);
    while (remove_a_spent_folder(&s)) {
    }
    rmdir(folder); /* these stay if a run's folder was kept */
    rmdir(runs);
    words_free(&s.spent_folders);
    free(s.running);
    free(s.queue.jobs);
    return true;
}
