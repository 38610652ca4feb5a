/* The pool's worker processes: their folders, their start, and what is made of their end. */
#include "harness/drivers/stall_alarm.h"
#include "harness/running/channel.h"
#include "harness/running/schedule.h"

#include <ctype.h>
#include <stdlib.h>
#include <sys/wait.h>

/* A worker times itself. The harness ends one that is this much later still. */
static const double GRACE_SECONDS = 2.0;

/* A built-in solver that hangs in so many runs would do so in the others too. */
enum { MOST_STALLS = 2 };

static const char STOPPED_AT_STALLS[] = "not run, because the built-in solver hung in other runs";

/* The number makes it unique. The rest is for a person who looks into it. */
bool make_job_folder(Schedule *s, Job *job, const char *words, Error *error) {
    AUTO_FREE char *name = formatted("%zu-%s", ++s->started, words);
    for (char *c = name; *c != '\0'; c++) {
        *c = isalnum((unsigned char)*c) || strchr("-=,.", *c) != NULL ? *c : '_';
    }
    job->solution.dataset.folder = path_join(s->folder, name);
    return make_folders(job->solution.dataset.folder, error);
}

char *with_end_of_log(const Job *job, const char *message, size_t bytes) {
    const char *folder = job->solution.dataset.folder;
    AUTO_FREE char *log = path_join(folder, LOG_FILE);
    AUTO_FREE char *tail = read_tail(log, bytes);
    return formatted("%s\nits folder is kept: %s%s%s", message, folder,
                     tail[0] != '\0' ? "\nits log ends with:\n" : "", tail);
}

void drop_job_folder(Job *job) {
    Dataset *dataset = &job->solution.dataset;
    remove_tree(dataset->folder);
    dataset_free(dataset);
    *dataset = (Dataset){0};
}

void release_followers(Schedule *s, Job *job) {
    while (job->follower != NULL) {
        Job *follower = job->follower;
        job->follower = follower->follower;
        follower->follower = NULL;
        drop_job_folder(follower);
        queue_put_back(&s->queue, follower);
    }
}

size_t load_of(const Schedule *s, const Job *job) {
    return s->pool->launcher.count > 0 ? job->cores.least : job->cores_held;
}

/* A launcher is no template: of all that may stand in braces, only this is replaced. */
static char *with_cores(const char *word, size_t cores) {
    static const char NAME[] = "{cores}";
    Text text = {0};
    for (const char *at; (at = strstr(word, NAME)) != NULL; word = at + strlen(NAME)) {
        text_printf(&text, "%.*s%zu", (int)(at - word), word, cores);
    }
    text_add(&text, word);
    return text_take(&text);
}

/* The solver must be a process apart from the worker, so that it can leave nothing behind in it. An
 * unasked prerequisite may change the worker's environment, for `coverage`. */
static bool can_take_used_worker(const Schedule *s, const Job *job) {
    return s->pool->launcher.count == 0 && job->makes == NULL && !job->plan->is_unasked &&
           job->solution.solve.driver->reuses_worker;
}

static void count_as_running(Schedule *s, Job *job) {
    *APPEND(s->running, s->running_count) = job;
    s->busy += load_of(s, job);
}

bool hand_to_idle_worker(Schedule *s, Job *job, const cJSON *json) {
    while (s->idle_count > 0 && can_take_used_worker(s, job)) {
        IdleWorker worker = s->idle[--s->idle_count];
        const bool may_take = worker.only_for == NULL || worker.only_for == job->solution.solve.run;
        if (may_take && channel_send(worker.child.channel, json)) {
            job->child = worker.child;
            job->child.started = clock_seconds();
            count_as_running(s, job);
            return true;
        }
        child_warn(&worker.child);
        child_stop(&worker.child);
    }
    return false;
}

bool start_worker(Schedule *s, Job *job, Error *error) {
    const Solution *solution = &job->solution;
    const Words *launcher = &s->pool->launcher;
    AUTO(words_free) Words arguments = {0};
    AUTO(words_free) Words environment = {0};
    for (size_t i = 0; i < launcher->count; i++) {
        words_adopt(&arguments, with_cores(launcher->items[i], job->cores_held));
    }
    words_add_all(&arguments, WORD_LIST(s->executable, "worker"));
    words_add(&arguments, solution->dataset.folder);
    for (const Job *each = job->follower; each != NULL; each = each->follower) {
        words_add(&arguments, each->solution.dataset.folder);
    }
    if (job->makes == NULL && solution->solve.driver->environment != NULL) {
        words_add_all(&environment, solution->solve.driver->environment);
    }
    AUTO_FREE char *log = path_join(solution->dataset.folder, LOG_FILE);
    const Launch worker = {.arguments = &arguments,
                           .environment = &environment,
                           .log = log,
                           .own_group = true,
                           .has_keeper = launcher->count == 0,
                           .lifeline = true};
    if (!(can_take_used_worker(s, job) ? channel_start : child_start)(&worker, &job->child,
                                                                      error)) {
        return false;
    }
    count_as_running(s, job);
    return true;
}

/* A worker's last run counts as done only if the worker says so, and then waits for another or
 * exits cleanly. */
static void review_exit(Pool *pool, const Job *job, bool reported, int status,
                        WorkerOutcome *outcome) {
    if (WIFEXITED(status) && WEXITSTATUS(status) == EXIT_CANNOT_WRITE) {
        describe(&outcome->message, "%s/%s: cannot write it; the disk may be full",
                 job->solution.dataset.folder, OUTCOME_FILE);
        outcome->status = SOLVE_UNWRITABLE;
    } else if (WIFSIGNALED(status) && WTERMSIG(status) == STALL_SIGNAL) {
        describe(&outcome->message, "%s: it hangs within a step, or before the first", NO_HEADWAY);
        outcome->status = SOLVE_FAILED;
        if (is_essential(job) && ++pool->stalls >= MOST_STALLS && pool->stopped == NULL) {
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
    const bool counts = outcome->status == SOLVE_FAILED && is_essential(job);
    const char *failure = counts ? outcome->message.text : "";
    job->plan->timeouts += starts_with(failure, TIMED_OUT);
    if (starts_with(failure, NO_HEADWAY)) {
        pool->crawls++;
        job->plan->crawled = true;
    }
}

/* Finishes the jobs of a worker that has ended, or with no `status` was stopped for being late. Or
 * finishes the one job of a worker that has `sent` its outcome, and waits. */
static void collect(Schedule *s, Job *job, const int *status, cJSON *sent) {
    for (double seconds = job->solution.seconds; job != NULL; job = job->follower) {
        WorkerOutcome outcome;
        Dataset *dataset = &job->solution.dataset;
        AUTO_JSON cJSON *left = sent == NULL ? outcome_read(dataset->folder) : NULL;
        const bool reported = outcome_receive(sent != NULL ? sent : left, dataset, &outcome);
        const bool went_on = outcome.status == SOLVED && job->follower != NULL;
        job->solution.seconds = went_on ? outcome.seconds : seconds;
        seconds -= job->solution.seconds;
        if (!went_on && status != NULL) {
            review_exit(s->pool, job, reported, *status, &outcome);
        } else if (!went_on) {
            describe(&outcome.message, "%s after %g s", TIMED_OUT, job->timeout);
            outcome.status = SOLVE_FAILED;
        }
        if (job->makes != NULL) {
            collect_build(s, job->makes, &outcome);
            return;
        }
        if (!went_on) {
            release_followers(s, job);
        }
        if (!job->solution.is_extra) {
            note_outcome(s->pool, job, &outcome);
        }
        fill_free_cores(s); /* so that no core waits while this one is judged */
        finish_job(s, job, outcome.status, outcome.message.text);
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

bool collect_one_worker(Schedule *s) {
    for (size_t i = 0; i < s->running_count; i++) {
        Job *job = s->running[i];
        job->solution.seconds = clock_seconds() - job->child.started;
        int status = 0;
        bool ended = child_ended(&job->child, &status);
        AUTO_JSON cJSON *sent = ended ? NULL : channel_receive(&job->child.channel, false);
        if (sent != NULL) {
            const Run *only_for = json_flag(sent, "has_library") ? job->solution.solve.run : NULL;
            *APPEND(s->idle, s->idle_count) = (IdleWorker){job->child, only_for};
            ended = true;
            status = 0;
        }
        if (!ended && !is_overdue(s, job)) {
            continue;
        }
        if (!ended) {
            child_warn(&job->child);
            child_stop(&job->child);
        }
        s->running[i] = s->running[--s->running_count];
        s->busy -= load_of(s, job);
        collect(s, job, ended ? &status : NULL, sent);
        return true;
    }
    return false;
}

int await_workers(const Schedule *s, double seconds) {
    AUTO_FREE int *channels = NEW(int, s->running_count);
    for (size_t i = 0; i < s->running_count; i++) {
        channels[i] = s->running[i]->child.channel;
    }
    return await_event_or_input(seconds, channels, s->running_count);
}

/* An abandoned job did not fail, so its folder has nothing to show. */
void stop_workers(Schedule *s) {
    for (size_t i = 0; i < s->idle_count; i++) {
        child_warn(&s->idle[i].child);
    }
    for (size_t i = 0; i < s->running_count; i++) {
        child_warn(&s->running[i]->child);
    }
    for (size_t i = 0; i < s->running_count; i++) {
        child_stop(&s->running[i]->child);
        release_followers(s, s->running[i]);
        drop_job_folder(s->running[i]);
    }
    for (size_t i = 0; i < s->idle_count; i++) {
        child_stop(&s->idle[i].child);
    }
}
