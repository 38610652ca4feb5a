/* A worker answers for everything that it starts. A second thread ends it all when the time is up,
 * on a signal, or when the harness goes away and so closes the pipe on our input. That works the
 * same behind a launcher, where the harness cannot reach our processes. */
#include "harness/running/worker.h"

#include "harness/running/job_files.h"

#include <math.h>
#include <poll.h>
#include <pthread.h>
#include <signal.h>
#include <sys/prctl.h>
#include <sys/signalfd.h>
#include <unistd.h>

typedef struct {
    char *folder;
    double timeout;
    int signals;
    pthread_mutex_t ending; /* taken, for good, by the thread that reports */
} Watch;

static int report(Watch *watch, SolveStatus status, const char *message, const Notes *notes) {
    Error error;
    pthread_mutex_lock(&watch->ending);
    end_descendants();
    if (!outcome_write(watch->folder, status, message, notes, &error)) {
        fprintf(stderr, "%s\n", status == SOLVE_UNWRITABLE ? message : error.text);
        return EXIT_CANNOT_WRITE;
    }
    return 0;
}

/* An input that ends before its first byte is not the harness's pipe: a launcher replaced it. */
static void *keep_watch(void *context) {
    Watch *watch = context;
    const double deadline = watch->timeout > 0.0 ? clock_seconds() + watch->timeout : INFINITY;
    struct pollfd sources[] = {{.fd = watch->signals, .events = POLLIN},
                               {.fd = STDIN_FILENO, .events = POLLIN}};
    bool connected = false;
    Error cause;
    describe(&cause, "%s after %g s", TIMED_OUT, watch->timeout);
    while (clock_seconds() < deadline) {
        char byte = 0;
        if (poll(sources, 2, (int)fmin(6e4, fmax(0.0, 1e3 * (deadline - clock_seconds())) + 1.0)) <=
            0) {
            continue;
        }
        const bool input_ended = sources[1].revents != 0 && read(STDIN_FILENO, &byte, 1) != 1;
        if (sources[0].revents != 0 || (input_ended && connected)) {
            describe(&cause, "the run was stopped from outside");
            break;
        }
        connected = !input_ended;
        sources[1].fd = input_ended ? -1 : STDIN_FILENO;
    }
    _exit(report(watch, SOLVE_FAILED, cause.text, &(Notes){0}));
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

static SolveStatus carry_out(ReceivedJob *job, Error *error) {
    const SolveStatus status = case_is_valid(job->c)
                                   ? job->solve.driver->run(&job->solve, &job->dataset, error)
                                   : SOLVE_INVALID;
    if (!case_is_valid(job->c)) {
        AUTO_FREE char *problems = words_joined(&job->c->document.problems, "\n");
        describe(error, "%s", problems);
    }
    return status;
}

int worker_main(const char *folder) {
    static Watch watch = {.ending = PTHREAD_MUTEX_INITIALIZER}; /* its thread outlives this call */
    AUTO(received_job_free) ReceivedJob job = {0};
    Error error = {""};
    int code = EXIT_WRONG_REQUEST;
    if (job_read(folder, &job, &error)) {
        watch.folder = copy_of(folder);
        watch.timeout = job.timeout;
        const bool watched =
            start_watch(&watch) || fail(&error, "the worker cannot start a thread");
        const SolveStatus status = watched ? carry_out(&job, &error) : SOLVE_FAILED;
        code = report(&watch, status, status == SOLVED ? "" : error.text, &job.dataset.notes);
    } else {
        fprintf(stderr, "machgate: %s\n", error.text);
    }
    return code;
}
