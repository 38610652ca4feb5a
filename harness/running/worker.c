/* A worker answers for everything that it starts. A second thread ends it all when the time is up,
 * on a signal, or when the harness goes away and so closes the pipe on our input. That works the
 * same behind a launcher, where the harness cannot reach our processes. If the worker
 * itself is killed, its keeper does the same. */
#include "harness/base/descendants.h"
#include "harness/base/keeper.h"
#include "harness/running/channel.h"
#include "harness/running/job_files.h"
#include "harness/running/pool.h"

#include <fcntl.h>
#include <limits.h>
#include <link.h>
#include <math.h>
#include <poll.h>
#include <pthread.h>
#include <signal.h>
#include <sys/param.h>
#include <sys/prctl.h>
#include <sys/signalfd.h>
#include <sys/timerfd.h>
#include <unistd.h>

/* After a longer job, a new worker costs little beside it, and the old one's memory is given back.
 */
static const double BRIEF_SECONDS = 0.25;

typedef struct {
    int signals;
    int timer; /* wakes the thread when the job's time is up */
    atomic_size_t cores;
    pthread_mutex_t lock; /* over the rest. The main thread lets go of it only while it solves. */
    char folder[PATH_MAX];
    double timeout;
    double started;
} Watch;

static cJSON *end_job(const Watch *watch, WorkerOutcome *outcome, const Notes *notes) {
    end_descendants();
    outcome->seconds = clock_seconds() - watch->started;
    return outcome_to_json(outcome, notes);
}

/* Returns the worker's exit code, if it ends here. */
static int leave_outcome(const Watch *watch, const WorkerOutcome *outcome, const cJSON *json) {
    Error error;
    if (!outcome_write(watch->folder, json, &error)) {
        fprintf(stderr, "%s\n",
                outcome->status == SOLVE_UNWRITABLE ? outcome->message.text : error.text);
        return EXIT_CANNOT_WRITE;
    }
    return 0;
}

static double seconds_left(const Watch *watch) {
    return watch->timeout > 0.0 ? watch->started + watch->timeout - clock_seconds() : INFINITY;
}

/* It is a millisecond late, so that no time is left when it wakes the thread. */
static bool set_timer(const Watch *watch) {
    const double seconds = fmin(1e9, fmax(0.0, seconds_left(watch)) + 1e-3);
    const struct itimerspec once = {
        .it_value = {.tv_sec = (time_t)seconds, .tv_nsec = (long)(1e9 * fmod(seconds, 1.0))}};
    return timerfd_settime(watch->timer, 0, &once, NULL) == 0;
}

/* An input that ends before its first byte is not the harness's pipe: a launcher replaced it. */
static void *keep_watch(void *context) {
    Watch *watch = context;
    struct pollfd sources[] = {{.fd = watch->signals, .events = POLLIN},
                               {.fd = STDIN_FILENO, .events = POLLIN},
                               {.fd = watch->timer, .events = POLLIN}};
    bool connected = false;
    bool stopped = false;
    pthread_mutex_lock(&watch->lock);
    while (!stopped && seconds_left(watch) > 0.0) {
        pthread_mutex_unlock(&watch->lock);
        if (poll(sources, COUNT(sources), -1) > 0) {
            char byte = 0;
            const bool input_ended = sources[1].revents != 0 && read(STDIN_FILENO, &byte, 1) != 1;
            stopped = sources[0].revents != 0 || (input_ended && connected);
            watch->cores += byte == ONE_MORE_CORE && connected;
            connected = !input_ended;
            sources[1].fd = input_ended ? -1 : STDIN_FILENO;
        }
        pthread_mutex_lock(&watch->lock);
    }
    WorkerOutcome outcome = {SOLVE_FAILED, {"the run was stopped from outside"}};
    if (!stopped) {
        describe(&outcome.message, "%s after %g s", TIMED_OUT, watch->timeout);
    }
    _exit(leave_outcome(watch, &outcome, end_job(watch, &outcome, &(Notes){0})));
}

static bool start_watch(Watch *watch) {
    sigset_t signals;
    sigemptyset(&signals);
    sigaddset(&signals, SIGTERM);
    sigaddset(&signals, SIGINT);
    sigaddset(&signals, SIGHUP);
    pthread_sigmask(SIG_BLOCK, &signals, NULL);
    prctl(PR_SET_CHILD_SUBREAPER, 1);
    watch->signals = signalfd(-1, &signals, SFD_CLOEXEC);
    watch->timer = timerfd_create(CLOCK_MONOTONIC, TFD_CLOEXEC);
    pthread_t thread;
    return pthread_create(&thread, NULL, keep_watch, watch) == 0 && pthread_detach(thread) == 0;
}

static SolveStatus carry_out(ReceivedJob *job, WorkerOutcome *outcome) {
    Error *error = &outcome->message;
    if (job->build_folder != NULL) {
        outcome->built = build_make(&job->recipe, job->build_folder, job->invocation, error);
        return outcome->built == BUILD_FAILED ? SOLVE_FAILED : SOLVED;
    }
    const SolveStatus status = case_is_valid(job->c)
                                   ? job->solve.driver->run(&job->solve, &job->dataset, error)
                                   : SOLVE_INVALID;
    if (!case_is_valid(job->c)) {
        AUTO_FREE char *problems = words_joined(&job->c->document.problems, "\n");
        describe(error, "%s", problems);
    }
    return status;
}

static void switch_output(const char *path) {
    const int file = open(path, O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0666);
    fflush(stdout);
    if (file >= 0) {
        dup2(file, STDOUT_FILENO);
        dup2(file, STDERR_FILENO);
        close(file);
    }
}

static int note_loads(struct dl_phdr_info *info, size_t size, void *loads) {
    (void)size;
    *(unsigned long long *)loads = info->dlpi_adds;
    return 1;
}

static unsigned long long libraries_loaded(void) {
    unsigned long long loads = 0;
    dl_iterate_phdr(note_loads, &loads);
    return loads;
}

/* The second thread may not have woken yet. It would then stop the next job in place of this one.
 */
static bool has_a_signal(const Watch *watch) {
    return poll(&(struct pollfd){.fd = watch->signals, .events = POLLIN}, 1, 0) != 0;
}

static bool is_fit_for_more(const ReceivedJob *job, const WorkerOutcome *outcome) {
    return job->others_wait && outcome->status == SOLVED && outcome->seconds <= BRIEF_SECONDS &&
           !has_descendants();
}

/* Takes the JSON over. False if it is no job, and the outcome then says why. */
static bool do_job(Watch *watch, cJSON *json, ReceivedJob *job, WorkerOutcome *outcome) {
    const bool is_first = watch->folder[0] == '\0';
    snprintf(watch->folder, sizeof watch->folder, "%s", job_folder(json));
    if (!is_first) { /* the harness opened the first one's log */
        AUTO_FREE char *log = path_join(watch->folder, LOG_FILE);
        switch_output(log);
    }
    watch->started = clock_seconds();
    if (!job_receive(json, job, &outcome->message)) {
        return false;
    }
    watch->timeout = job->timeout;
    watch->cores = MAX(job->cores, 1);
    job->solve.cores = &watch->cores;
    const bool watched = ((!is_first || start_watch(watch)) && set_timer(watch)) ||
                         fail(&outcome->message, "the worker cannot start a thread or a timer");
    pthread_mutex_unlock(&watch->lock);
    outcome->status = watched ? carry_out(job, outcome) : SOLVE_FAILED;
    pthread_mutex_lock(&watch->lock);
    return true;
}

/* Sends an outcome, and lets go of the job's log first: on NFS, an open file would keep its folder
 * from being removed. */
static bool ask_for_more(int channel, const cJSON *outcome) {
    switch_output("/dev/null");
    return channel_send(channel, outcome);
}

int worker_main(const Words *folders) {
    static Watch watch = {.lock = PTHREAD_MUTEX_INITIALIZER}; /* its thread outlives this call */
    AUTO(received_job_free) ReceivedJob job = {0};
    WorkerOutcome outcome = {SOLVED};
    continue_under_keeper();
    int channel = channel_inherited();
    const unsigned long long libraries = libraries_loaded();
    pthread_mutex_lock(&watch.lock);
    cJSON *next = job_read(folders->items[0], &outcome.message);
    for (size_t done = 1; next != NULL && do_job(&watch, next, &job, &outcome); done++) {
        AUTO_JSON cJSON *json = end_job(&watch, &outcome, &job.dataset.notes);
        json_put_flag(json, "has_library", libraries_loaded() != libraries);
        if (channel >= 0 && is_fit_for_more(&job, &outcome) && !has_a_signal(&watch) &&
            ask_for_more(channel, json)) {
            next = channel_receive(&channel, true);
            if (next == NULL) {
                return 0;
            }
            continue;
        }
        const int code = leave_outcome(&watch, &outcome, json);
        if (code != 0 || outcome.status != SOLVED || done >= folders->count) {
            return code;
        }
        next = job_read(folders->items[done], &outcome.message);
    }
    fprintf(stderr, "machgate: %s\n", outcome.message.text);
    return EXIT_WRONG_REQUEST;
}
