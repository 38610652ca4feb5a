/* A worker answers for everything that it starts. A second thread ends it all when the time is up,
 * on a signal, or when the harness goes away and so closes the pipe on our input. That works the
 * same behind a launcher, where the harness cannot reach our processes. If the worker
 * itself is killed, its keeper does the same. */
#include "harness/base/descendants.h"
#include "harness/base/keeper.h"
#include "harness/running/job_files.h"
#include "harness/running/pool.h"

#include <fcntl.h>
#include <limits.h>
#include <math.h>
#include <poll.h>
#include <pthread.h>
#include <signal.h>
#include <sys/prctl.h>
#include <sys/signalfd.h>
#include <unistd.h>

typedef struct {
    int signals;
    atomic_size_t cores;
    pthread_mutex_t lock; /* over the rest. The main thread lets go of it only while it solves. */
    char folder[PATH_MAX];
    double timeout;
    double started;
} Watch;

static int report(const Watch *watch, WorkerOutcome *outcome, const Notes *notes) {
    Error error;
    end_descendants();
    outcome->seconds = clock_seconds() - watch->started;
    if (!outcome_write(watch->folder, outcome, notes, &error)) {
        fprintf(stderr, "%s\n",
                outcome->status == SOLVE_UNWRITABLE ? outcome->message.text : error.text);
        return EXIT_CANNOT_WRITE;
    }
    return 0;
}

static double seconds_left(const Watch *watch) {
    return watch->timeout > 0.0 ? watch->started + watch->timeout - clock_seconds() : INFINITY;
}

/* An input that ends before its first byte is not the harness's pipe: a launcher replaced it. */
static void *keep_watch(void *context) {
    Watch *watch = context;
    struct pollfd sources[] = {{.fd = watch->signals, .events = POLLIN},
                               {.fd = STDIN_FILENO, .events = POLLIN}};
    bool connected = false;
    bool stopped = false;
    pthread_mutex_lock(&watch->lock);
    while (!stopped && seconds_left(watch) > 0.0) {
        const int milliseconds = (int)fmin(6e4, fmax(0.0, 1e3 * seconds_left(watch)) + 1.0);
        pthread_mutex_unlock(&watch->lock);
        if (poll(sources, 2, milliseconds) > 0) {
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
    _exit(report(watch, &outcome, &(Notes){0}));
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
    pthread_t thread;
    return pthread_create(&thread, NULL, keep_watch, watch) == 0 && pthread_detach(thread) == 0;
}

static SolveStatus carry_out(ReceivedJob *job, WorkerOutcome *outcome) {
    Error *error = &outcome->message;
    if (job->build_folder != NULL) {
        outcome->built = build_make(&job->recipe, job->build_folder, job->fresh_since, error);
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

/* The harness opened the first solve's log. */
static void switch_log(const char *folder) {
    AUTO_FREE char *path = path_join(folder, LOG_FILE);
    const int log = open(path, O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0666);
    fflush(stdout);
    if (log >= 0) {
        dup2(log, STDOUT_FILENO);
        dup2(log, STDERR_FILENO);
        close(log);
    }
}

int worker_main(const Words *folders) {
    static Watch watch = {.lock = PTHREAD_MUTEX_INITIALIZER}; /* its thread outlives this call */
    AUTO(received_job_free) ReceivedJob job = {0};
    WorkerOutcome outcome = {SOLVED};
    int code = 0;
    continue_under_keeper();
    pthread_mutex_lock(&watch.lock);
    for (size_t i = 0; i < folders->count && code == 0 && outcome.status == SOLVED; i++) {
        if (i > 0) {
            switch_log(folders->items[i]);
        }
        watch.started = clock_seconds();
        if (!job_read(folders->items[i], &job, &outcome.message)) {
            fprintf(stderr, "machgate: %s\n", outcome.message.text);
            return EXIT_WRONG_REQUEST;
        }
        snprintf(watch.folder, sizeof watch.folder, "%s", folders->items[i]);
        watch.timeout = job.timeout;
        watch.cores += i == 0 ? job.cores : 0;
        job.solve.cores = &watch.cores;
        const bool watched = i > 0 || start_watch(&watch) ||
                             fail(&outcome.message, "the worker cannot start a thread");
        pthread_mutex_unlock(&watch.lock);
        outcome.status = watched ? carry_out(&job, &outcome) : SOLVE_FAILED;
        pthread_mutex_lock(&watch.lock);
        code = report(&watch, &outcome, &job.dataset.notes);
    }
    return code;
}
