/* A build as a job of the pool. Its worker looks at the copy, and changes it if it must. The pool
 * holds the locks around that, and never sleeps on one: a build that another invocation has in hand
 * takes no cores, and is tried again in the next round. */
#include "harness/base/size_limits.h"
#include "harness/builds/build_folder.h"
#include "harness/builds/record.h"
#include "harness/running/schedule.h"

#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

/* A compiler's message takes more lines than a solver's. */
enum { LOG_TAIL_BYTES = 2500, LONGEST_ERROR_LINE = 300 };

void attach_builds(Schedule *s, const Plan *plan, size_t first) {
    for (size_t i = first; i < plan->job_count; i++) {
        Job *job = plan->jobs[i];
        job->build = builds_add(&s->builds, &job->solution.solve);
        if (job->build != NULL) {
            job->build->users++;
        }
    }
}

static void give_up(Build *build) {
    if (build->state == BUILD_READY) {
        build_unlock(&build->use);
        build->state = BUILD_GIVEN_UP;
    }
}

void detach_builds(const Plan *plan) {
    for (size_t i = 0; i < plan->job_count; i++) {
        Build *build = plan->jobs[i]->build;
        if (build != NULL && --build->users == 0) {
            give_up(build);
        }
        plan->jobs[i]->build = NULL;
    }
}

void give_up_builds(Schedule *s) {
    for (size_t i = 0; i < s->builds.count; i++) {
        give_up(s->builds.items[i]);
    }
}

static void fail_build(Build *build, const char *why) {
    build_unlock(&build->turn);
    build->failure = formatted("the build \"%s\" failed: %s", build->recipe.title, why);
    build->state = BUILD_BROKEN;
}

static Phrase mark_of_record(const Build *build) {
    AUTO_FREE char *path = path_join(build->folder, BUILD_RECORD);
    struct stat status;
    return stat(path, &status) == 0 ? mark_of(&status) : (Phrase){""};
}

/* Leaves `turn` as NO_LOCK if another invocation is in the way. A copy that was in use is worth
 * another look once it is free, or once somebody else has built it again. */
static bool take_turn(Build *build, Error *error) {
    if (!build_folder_claim(build->folder, error) ||
        !build_lock(build->folder, THE_TURN, &build->turn, error)) {
        return false;
    }
    if (build->turn == NO_LOCK || !build->was_in_use ||
        !same_text(mark_of_record(build).text, build->record_then.text)) {
        return true;
    }
    AUTO(build_unlock) int use = NO_LOCK;
    const bool good = build_lock(build->folder, SOLE_USE, &use, error);
    if (use == NO_LOCK) {
        build_unlock(&build->turn);
    }
    return good;
}

static bool start_build(Schedule *s, Build *build, Error *error) {
    Job *job = &build->job;
    AUTO_FREE char *words = formatted("build-%s", build->name);
    return make_job_folder(s, job, words, error) && build_job_write(build, error) &&
           start_worker(s, job, error);
}

/* Behind a launcher, -j is no measure of the cores that one machine has. */
static void size_job(const Pool *pool, Build *build) {
    const size_t available = pool->launcher.count > 0 ? MAX(1, pool->threads) : pool->cores;
    const size_t cores = build->recipe.cores > 0 ? build->recipe.cores : available;
    build->job.makes = build;
    build->job.cores = (Cores){.least = cores, .most = cores};
    build->job.cores_held = cores;
    build->job.timeout = build->recipe.timeout;
}

static void note_waiting(Schedule *s, Build *build) {
    s->progress.awaited = build->recipe.title;
    if (build->was_in_use && !build->has_waited) {
        progress_hide(&s->progress);
        print_line(stdout, "waiting to build \"%s\" again, while another machgate still runs it",
                   build->recipe.title);
        fflush(stdout);
        build->has_waited = true;
    }
}

bool start_builds(Schedule *s) {
    s->progress.awaited = NULL;
    for (size_t i = 0; i < s->builds.count; i++) {
        Build *build = s->builds.items[i];
        Error error;
        if (build->state != BUILD_WANTED || build->users == 0) {
            continue;
        }
        size_job(s->pool, build);
        const bool asked = take_turn(build, &error);
        if (asked && build->turn == NO_LOCK) {
            note_waiting(s, build);
        } else if (asked && !has_room_for(s, &build->job)) {
            build_unlock(&build->turn);
            return false;
        } else if (asked && start_build(s, build, &error)) {
            build->state = BUILD_RUNNING;
        } else {
            fail_build(build, error.text);
        }
    }
    return true;
}

/* With make -j, or a long template in the message, the cause may be far from the log's end. */
static char *first_error_in(const char *log) {
    static const char *const SIGNS[] = {"error:", "Error:", "undefined reference", NULL};
    const char *first = NULL;
    for (const char *const *sign = SIGNS; *sign != NULL; sign++) {
        const char *at = strstr(log, *sign);
        first = at != NULL && (first == NULL || at < first) ? at : first;
    }
    while (first != NULL && first > log && first[-1] != '\n') {
        first--;
    }
    return first != NULL
               ? formatted(": %.*s", (int)MIN(strcspn(first, "\r\n"), LONGEST_ERROR_LINE), first)
               : copy_of("");
}

/* The log stays beside the copy, for whoever wants the compiler's warnings. */
static Text keep_log(const Build *build) {
    AUTO_FREE char *path = path_join(build->job.solution.dataset.folder, LOG_FILE);
    Text log = read_head(path, MAX_LOG_BYTES);
    write_file_in(build->folder, BUILD_LOG, log.data, IGNORED_ERROR);
    return log;
}

static void report_failure(Build *build, const char *message) {
    AUTO(text_free) Text log = keep_log(build);
    AUTO_FREE char *cause = first_error_in(log.data);
    AUTO_FREE char *line = starts_with(message, TIMED_OUT)
                               ? formatted("it timed out after %g s", build->job.timeout)
                               : formatted("%s%s", message, cause);
    AUTO_FREE char *clean = printable(line);
    AUTO_FREE char *why = with_end_of_log(&build->job, clean, LOG_TAIL_BYTES);
    fail_build(build, why);
    job_file_remove(build->job.solution.dataset.folder); /* it may hold the value of a variable */
}

void collect_build(Schedule *s, Build *build, const WorkerOutcome *outcome) {
    if (outcome->status != SOLVED) {
        report_failure(build, outcome->message.text);
        return;
    }
    if (outcome->built == BUILD_MADE) {
        AUTO(text_free) Text log = keep_log(build);
        AUTO(recipe_free) Recipe filled = build_filled_recipe(build, build->job.cores_held);
        progress_hide(&s->progress);
        print_line(stdout, "built \"%s\" in %s, %s", filled.title,
                   duration_text(build->job.solution.seconds).text, outcome->message.text);
        fflush(stdout);
    }
    drop_job_folder(&build->job);
    build->was_in_use = outcome->built == BUILD_IN_USE;
    build->record_then = mark_of_record(build);
    build->state = build->was_in_use ? BUILD_WANTED : BUILD_READY;
    Error error;
    if (!build->was_in_use && !build_lock(build->folder, SHARED_USE, &build->use, &error)) {
        fail_build(build, error.text);
    }
    build_unlock(&build->turn);
}
