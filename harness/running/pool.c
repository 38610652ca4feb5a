#include "harness/running/pool.h"

#include "harness/running/collection.h"
#include "harness/running/kept_files.h"
#include "harness/running/schedule.h"

#include <signal.h>
#include <stdlib.h>
#include <sys/param.h>
#include <unistd.h>

enum { LOG_TAIL_BYTES = 1500 };

/* A solver that hangs would take its whole timeout in each of hundreds of draws. */
enum { MOST_DRAWN_TIMEOUTS = 3 };

/* After so many runs in which the built-in solver crawled, it gets no more draws, and no more runs
 * of a case that has one of those. Other cases go on, since they may show the cause. */
enum { MOST_CRAWLS = 3 };

static const char INTERRUPTED[] = "interrupted before the run finished";
const char STOPPED_AT_FAILURE[] = "not run, because --fail-fast stopped at a failure";

static void conclude_plan(Schedule *s, Plan *plan) {
    progress_hide(&s->progress);
    const size_t jobs = plan->job_count;
    const double cost = plan->cost;
    bool failed = false;
    if (pool_interruption(s->pool) != NULL || !plan_add_further_needs(plan)) {
        failed =
            plan->is_unasked ? judge_unasked(s, plan) : s->pool->finished(s->pool->context, plan);
    }
    if (plan->job_count == jobs) {
        detach_builds(plan);
        pass_on_verdict(s, plan, failed);
        return;
    }
    attach_builds(s, plan, jobs);
    queue_add(&s->queue, plan, jobs);
    s->progress.jobs = s->queue.count;
    s->progress.total += plan->cost - cost;
}

void finish_job(Schedule *s, Job *job, SolveStatus status, const char *message) {
    Solution *solution = &job->solution;
    job->state = FINISHED;
    job->status = status;
    if (status == SOLVE_FAILED && solution->dataset.folder != NULL) {
        solution->failure = with_end_of_log(job, message, LOG_TAIL_BYTES);
    } else if (status != SOLVED) {
        solution->failure = copy_of(message);
    }
    /* A prerequisite that is in no report stops the others through the cases that come after it. */
    if (status != SOLVED && job->unpinned && !job->plan->is_unasked && s->pool->fail_fast &&
        s->pool->stopped == NULL) {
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

/* Why a job cannot run after what it has waited for, or NULL. */
static const char *failure_before(Job *job) {
    Arena *arena = &job->plan->c->arena;
    const Plan *prerequisite = job->plan->prerequisite;
    if (job->build != NULL && job->build->state == BUILD_BROKEN) {
        job->failed_build = arena_printf(arena, "%s", job->build->name);
        return job->build->failure;
    }
    if (prerequisite != NULL && prerequisite->failure != NULL) {
        job->failed_build = plan_main_job(prerequisite)->failed_build;
        job->failed_prerequisite = prerequisite->c->name;
        return prerequisite->failure;
    }
    for (size_t i = 0; i < job->after_count; i++) {
        if (job->after[i]->status != SOLVED) {
            return "the run that it waits for did not finish";
        }
    }
    return NULL;
}

/* Writes a job for a new worker. If it returns false, the job is finished, or an idle worker has
 * it. */
static bool prepare(Schedule *s, Job *job) {
    Solution *solution = &job->solution;
    const char *spared = reason_to_spare(s->pool, job);
    if (spared != NULL) {
        job->abandoned = solution->spared = true;
        finish_job(s, job, SOLVE_FAILED, spared);
        return false;
    }
    const char *failure = failure_before(job);
    if (failure != NULL) {
        finish_job(s, job, SOLVE_FAILED, failure);
        return false;
    }
    const Solve *solve = &solution->solve;
    const double of_case = solve->driver == solve->run->c->driver ? solve->run->timeout : 0.0;
    const double stated = s->pool->timeout > 0.0 ? s->pool->timeout : of_case;
    if (stated > 0.0) {
        job->timeout = solution->is_extra ? MIN(job->timeout, stated) : stated;
    }
    const bool changed = !same_changes(&solve->changes, &MAIN_SOLVE);
    AUTO_FREE char *words = formatted("%.60s-%.60s%s%s", solve->run->c->name, solve->run->label,
                                      changed ? "-" : "", changed ? solve->changes.name : "");
    job->others_wait = s->progress.jobs_done + s->running_count + 1 < s->queue.count;
    Error error;
    AUTO_JSON cJSON *json = make_job_folder(s, job, words, &error) ? job_to_json(job) : NULL;
    job->state = RUNNING;
    if (json != NULL && hand_to_idle_worker(s, job, json)) {
        return false;
    }
    if (json == NULL || !job_write(job, json, &error)) {
        finish_job(s, job, SOLVE_UNWRITABLE, error.text);
        return false;
    }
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
    if (!start_worker(s, job, &error)) {
        release_followers(s, job);
        finish_job(s, job, SOLVE_FAILED, error.text);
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

bool has_room_for(const Schedule *s, const Job *job) {
    return s->running_count == 0 || s->busy + load_of(s, job) <= s->pool->cores;
}

/* Builds come first. No job overtakes one that waits for cores, or a large one might never start.
 */
void fill_free_cores(Schedule *s) {
    const Pool *pool = s->pool;
    bool has_room = pool->stopped == NULL && start_builds(s);
    for (Job *job; has_room && pool->stopped == NULL && (job = queue_peek(&s->queue)) != NULL;) {
        job->cores_held = MAX(job->cores.least, MIN(pool->threads, job->cores.most));
        if (job->build != NULL && job->build->state == BUILD_GIVEN_UP) {
            job->build->state = BUILD_WANTED;
            has_room = start_builds(s);
        } else if (has_room_for(s, job)) {
            start(s, job);
        } else {
            has_room = false;
        }
    }
}

static void abandon(Schedule *s) {
    stop_workers(s);
    for (size_t i = 0; i < s->queue.count; i++) {
        Job *job = s->queue.jobs[i];
        if (job->state != FINISHED) {
            job->abandoned = true;
            job->solution.spared = s->pool->stopped != INTERRUPTED;
            finish_job(s, job, SOLVE_FAILED, s->pool->stopped);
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
        const bool only_waits = !collected && s->running_count == 0 && s->progress.awaited != NULL;
        if (only_waits) {
            give_up_builds(s);
        }
        const bool busy =
            remove_a_spent_folder(s) || collected || (s->running_count == 0 && !only_waits);
        progress_show(&s->progress, s->running, s->running_count);
        if ((busy ? await_event(0.0) : await_workers(s, 0.1)) != 0) {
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

static void schedule_plans(Schedule *s, Plan *const *plans, size_t count) {
    for (size_t p = 0; p < count; p++) {
        *APPEND(s->plans, s->plan_count) = plans[p];
    }
    add_prerequisites(s);
    s->queue = queue_of(s->plans, s->plan_count, s->pool->fail_fast);
    for (size_t p = 0; p < s->plan_count; p++) {
        attach_builds(s, s->plans[p], 0);
        s->progress.total += s->plans[p]->cost;
        if (s->plans[p]->job_count == 0) {
            conclude_plan(s, s->plans[p]);
        }
    }
}

static void schedule_free(Schedule *s) {
    builds_free(&s->builds);
    for (size_t p = 0; p < s->plan_count; p++) {
        if (s->plans[p]->is_unasked) {
            cJSON_Delete(s->plans[p]->entry);
            plan_free(s->plans[p]);
        }
    }
    free(s->plans);
    words_free(&s->spent_folders);
    free(s->running);
    free(s->idle);
    free(s->queue.jobs);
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
    AUTO(schedule_free) Schedule s = {.pool = pool, .folder = folder, .executable = executable};
    schedule_plans(&s, plans, count);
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
    return true;
}
