/* A worker answers for everything that it starts. A second thread ends it all when the time is up,
 * on a signal, or when the harness goes away and so closes the pipe on our input. That works the
 * same behind a launcher, where the harness cannot reach our processes. */
#include "harness/running/worker.h"

#include "harness/base/files.h"
#include "harness/base/process.h"
#include "harness/euler/reference.h"
#include "harness/euler/transform.h"

#include <math.h>
#include <poll.h>
#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/signalfd.h>
#include <sys/wait.h>
#include <unistd.h>

typedef struct {
    char *folder;
    double timeout;
    int signals;
    pthread_mutex_t ending; /* taken, for good, by the thread that reports */
} Watch;

static pid_t parent_of(const char *process) {
    char *path = formatted("/proc/%s/stat", process);
    char line[512] = "";
    FILE *file = fopen(path, "re");
    if (file != NULL) {
        line[fread(line, 1, sizeof line - 1, file)] = '\0';
        fclose(file);
    }
    free(path);
    const char *name_end = strrchr(line, ')'); /* then " S 123": the state and the parent */
    return name_end != NULL && strlen(name_end) > 4 ? (pid_t)strtol(name_end + 4, NULL, 10) : 0;
}

/* Orphans come to us, even those that left the process group, so killing our children until there
 * are none ends the whole tree. */
static void end_descendants(void) {
    const double deadline = clock_seconds() + 5.0;
    for (pid_t reaped; (reaped = waitpid(-1, NULL, WNOHANG)) >= 0 && clock_seconds() < deadline;) {
        Words processes = {0};
        Error ignored;
        if (reaped == 0 && list_folder("/proc", &processes, &ignored)) {
            for (size_t i = 0; i < processes.count; i++) {
                const pid_t pid = (pid_t)strtol(processes.items[i], NULL, 10);
                if (pid > 0 && parent_of(processes.items[i]) == getpid()) {
                    kill(pid, SIGKILL);
                }
            }
            poll(NULL, 0, 1);
        }
        words_free(&processes);
    }
}

static int report(Watch *watch, RunStatus status, const char *message) {
    Error error;
    pthread_mutex_lock(&watch->ending);
    end_descendants();
    if (!outcome_write(watch->folder, status, message, &error)) {
        fprintf(stderr, "%s\n", status == RUN_UNWRITABLE ? message : error.text);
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
    describe(&cause, "the run timed out after %g s", watch->timeout);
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
    _exit(report(watch, RUN_FAILED, cause.text));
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

static void shape_problem(const Order *order, Problem *problem) {
    if (order->solution.variant == VARIANT_TRANSFORMED) {
        const Transform transform = transform_of(order->solution.check->node, &problem->grid);
        transform_problem(&transform, problem);
    }
    problem->eps = order->solution.variant == VARIANT_LIMIT ? 0.0 : problem->eps;
    if (problem->eps == 0.0 && problem->deviation != NULL) {
        memset(problem->deviation, 0, problem->grid.count * sizeof *problem->deviation);
    }
}

static RunStatus carry_out(const Order *order, Error *error) {
    const Solution *solution = &order->solution;
    Case *c = solution->c;
    Problem problem = {0};
    RunStatus status = RUN_INVALID;
    if (case_is_valid(c) && case_get(c, "grid", NULL) != NULL) {
        problem_build(c, solution->run, &problem);
    }
    if (!case_is_valid(c)) {
        char *problems = words_joined(&c->document.problems, "\n");
        describe(error, "%s", problems);
        free(problems);
    } else if (solution->variant == VARIANT_REFERENCE) {
        status = reference_solve(c, solution->run, json_get(solution->check->node, "against"),
                                 solution->folder, error)
                     ? RUN_DONE
                     : RUN_FAILED;
    } else {
        Solution leader = {.c = c, .run = solution->run, .folder = copy_of(order->leader)};
        /* Another solver's limit run has steps to replay only if it keeps a history. */
        History *steps =
            solution->variant == VARIANT_LIMIT ? solution_history(&leader, error) : NULL;
        shape_problem(order, &problem);
        status = case_is_external(c) ? solve_external(order, &problem, steps, error)
                 : steps != NULL || solution->variant != VARIANT_LIMIT
                     ? solve_built_in(order, &problem, steps, error)
                     : RUN_FAILED;
        solution_unload(&leader);
        free(leader.folder);
    }
    problem_free(&problem);
    return status;
}

int worker_main(const char *folder) {
    static Watch watch = {.ending = PTHREAD_MUTEX_INITIALIZER}; /* its thread outlives this call */
    ReceivedOrder received;
    Error error = {""};
    int code = 2;
    if (order_read(folder, &received, &error)) {
        watch.folder = copy_of(folder);
        watch.timeout = received.order.timeout;
        const bool watched =
            start_watch(&watch) || fail(&error, "the worker cannot start a thread");
        const RunStatus status = watched ? carry_out(&received.order, &error) : RUN_FAILED;
        char *warnings = words_joined(&received.order.solution.c->document.warnings, "\n");
        code = report(&watch, status, status == RUN_DONE ? warnings : error.text);
        free(warnings);
    } else {
        fprintf(stderr, "machgate: %s\n", error.text);
    }
    order_free(&received);
    return code;
}
