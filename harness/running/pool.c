#include "harness/running/pool.h"

#include "harness/running/collection.h"
#include "harness/running/job_files.h"
#include "harness/running/progress.h"

#include <ctype.h>
#include <math.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

/* A worker times itself. The harness ends one that is this much later still. */
static const double GRACE_SECONDS = 2.0;

enum { LOG_TAIL_BYTES = 1500 };

/* A solver that hangs would take its whole timeout in each of hundreds of draws. */
enum { MOST_DRAWN_TIMEOUTS = 3 };

static const char INTERRUPTED[] = "interrupted before the run finished";
const char STOPPED_AT_FAILURE[] = "not run, because --fail-fast stopped at a failure";

typedef struct {
    Pool *pool;
    char *folder;
    char *executable;
    Job **queue;
    size_t job_count;
    size_t first_waiting;
    size_t started;
    Job **running;
    size_t running_count;
    Progress progress;
} Schedule;

static int costliest_job_first(const void *a, const void *b) {
    const Job *first = *(Job *const *)a;
    const Job *second = *(Job *const *)b;
    return (first->urgency < second->urgency) - (first->urgency > second->urgency);
}

static int cheapest_case_first(const void *a, const void *b) {
    const Plan *first = (*(Job *const *)a)->plan;
    const Plan *second = (*(Job *const *)b)->plan;
    const int sign = (first->cost > second->cost) - (first->cost < second->cost);
    return sign != 0         ? sign
           : first != second ? strcmp(first->c->name, second->c->name)
                             : costliest_job_first(a, b);
}

static void conclude_plan(Schedule *s, Plan *plan) {
    progress_hide(&s->progress);
    const bool keep =
        s->pool->finished(s->pool->context, plan) && solver_can(plan->c, LEAVES_FILES);
    for (size_t i = 0; i < plan->job_count; i++) {
        Dataset *dataset = &plan->jobs[i]->solution.dataset;
        dataset_unload(dataset);
        if (dataset->folder != NULL && !keep && plan->jobs[i]->status == SOLVED) {
            remove_tree(dataset->folder);
        } else if (dataset->folder != NULL) {
            solution_keep(&plan->jobs[i]->solution);
        }
    }
}

static void finish(Schedule *s, Job *job, SolveStatus status, const char *message) {
    Solution *solution = &job->solution;
    job->stage = FINISHED;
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

static bool launch(const Schedule *s, Job *job, Error *error) {
    const Solution *solution = &job->solution;
    AUTO(words_free) Words arguments = {0};
    AUTO(words_free) Words environment = {0};
    words_extend(&arguments, &s->pool->launcher);
    words_add_all(&arguments,
                  (const char *const[]){s->executable, "worker", solution->dataset.folder, NULL});
    if (solution->solve.driver->environment != NULL) {
        words_add_all(&environment, solution->solve.driver->environment);
    }
    AUTO_FREE char *log = path_join(solution->dataset.folder, LOG_FILE);
    return child_start(
        &(Launch){&arguments, &environment, .log = log, .own_group = true, .lifeline = true},
        &job->child, error);
}

static void start(Schedule *s, Job *job) {
    Solution *solution = &job->solution;
    if (job->plan->c->draws > 0 && job->plan->timeouts >= MOST_DRAWN_TIMEOUTS) {
        job->abandoned = solution->spared = true;
        finish(s, job, SOLVE_FAILED, "not run, because other draws of the case timed out");
        return;
    }
    if (job->after != NULL && job->after->status != SOLVED) {
        finish(s, job, SOLVE_FAILED, "the run whose steps it replays did not finish");
        return;
    }
    const Solve *solve = &solution->solve;
    if (s->pool->timeout > 0.0) {
        job->timeout = s->pool->timeout;
    } else if (solve->run->timeout > 0.0 && solve->driver == solve->run->c->driver) {
        job->timeout = solve->run->timeout;
    }
    solution->dataset.folder = job_folder(s, solve);
    Error error;
    if (!make_folders(solution->dataset.folder, &error) || !job_write(job, &error)) {
        finish(s, job, SOLVE_UNWRITABLE, error.text);
    } else if (!launch(s, job, &error)) {
        finish(s, job, SOLVE_FAILED, error.text);
    } else {
        job->stage = RUNNING;
        s->running[s->running_count++] = job;
    }
}

static void fill(Schedule *s) {
    while (s->first_waiting < s->job_count && s->queue[s->first_waiting]->stage != WAITING) {
        s->first_waiting++;
    }
    for (size_t i = s->first_waiting;
         i < s->job_count && s->running_count < s->pool->workers && s->pool->stopped == NULL; i++) {
        Job *job = s->queue[i];
        if (job->stage == WAITING && (job->after == NULL || job->after->stage == FINISHED)) {
            start(s, job);
        }
    }
}

/* A run counts as done only if the worker says so and then exits cleanly. */
static SolveStatus collect(Job *job, int status, Error *message) {
    Solution *solution = &job->solution;
    SolveStatus outcome = SOLVE_FAILED;
    const bool reported = outcome_read(&solution->dataset, &outcome, message);
    if (WIFEXITED(status) && WEXITSTATUS(status) == EXIT_CANNOT_WRITE) {
        describe(message, "%s/%s: cannot write it; the disk may be full", solution->dataset.folder,
                 OUTCOME_FILE);
        return SOLVE_UNWRITABLE;
    }
    if (!reported || (outcome == SOLVED && status != 0)) {
        AUTO_FREE char *how = describe_status(status);
        describe(message, "the worker %s%s", how, reported ? "" : " and left no result");
        return SOLVE_FAILED;
    }
    const Words *warnings = &solution->dataset.notes.warnings;
    for (size_t i = 0; i < warnings->count; i++) {
        case_warning(job->plan->c, NULL, "%s", warnings->items[i]);
    }
    return outcome;
}

/* Deals with one job that has ended, if there is one. */
static bool harvest(Schedule *s) {
    for (size_t i = 0; i < s->running_count; i++) {
        Job *job = s->running[i];
        job->seconds = clock_seconds() - job->child.started;
        /* Behind a launcher, the time in its queue is not the run's. */
        const bool overdue = job->timeout > 0.0 && s->pool->launcher.count == 0 &&
                             job->seconds > job->timeout + GRACE_SECONDS;
        int status = 0;
        const bool ended = child_ended(&job->child, &status);
        if (!ended && !overdue) {
            continue;
        }
        Error message;
        if (!ended) {
            child_warn(&job->child);
            child_stop(&job->child);
            describe(&message, "%s after %g s", TIMED_OUT, job->timeout);
        }
        const SolveStatus outcome = ended ? collect(job, status, &message) : SOLVE_FAILED;
        job->plan->timeouts += outcome == SOLVE_FAILED && starts_with(message.text, TIMED_OUT);
        s->running[i] = s->running[--s->running_count];
        fill(s); /* so that no core waits while this one is judged */
        finish(s, job, outcome, message.text);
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
        Solution *solution = &s->running[i]->solution;
        child_stop(&s->running[i]->child);
        remove_tree(solution->dataset.folder);
        free(solution->dataset.folder);
        solution->dataset.folder = NULL;
    }
    for (size_t i = 0; i < s->job_count; i++) {
        if (s->queue[i]->stage != FINISHED) {
            s->queue[i]->abandoned = true;
            s->queue[i]->solution.spared = s->pool->stopped == STOPPED_AT_FAILURE;
            finish(s, s->queue[i], SOLVE_FAILED, s->pool->stopped);
        }
    }
}

static void drive(Schedule *s) {
    while (s->pool->stopped == NULL && s->progress.jobs_done < s->job_count) {
        fill(s);
        const bool busy = harvest(s) || s->running_count == 0;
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
    Schedule s = {.pool = pool,
                  .folder = make_folders(runs, error) ? make_unique_folder(prefix, error) : NULL};
    const bool ready = s.folder != NULL;
    for (size_t p = 0; ready && p < count; p++) {
        for (size_t i = 0; i < plans[p]->job_count; i++) {
            *APPEND(s.queue, s.job_count) = plans[p]->jobs[i];
        }
        s.progress.total += plans[p]->cost;
        if (plans[p]->job_count == 0) {
            conclude_plan(&s, plans[p]);
        }
    }
    if (s.job_count > 0) {
        qsort(s.queue, s.job_count, sizeof(Job *),
              pool->fail_fast ? cheapest_case_first : costliest_job_first);
        s.executable = own_executable();
        s.running = NEW(Job *, s.job_count);
        progress_begin(&s.progress, s.job_count);
        drive(&s);
    }
    if (ready) {
        rmdir(s.folder); /* these stay if a run's folder was kept */
        rmdir(runs);
    }
    free(s.running);
    free(s.queue);
    free(s.executable);
    free(s.folder);
    return ready;
}
