#include "harness/base/process.h"

#include "harness/base/control_group.h"
#include "harness/base/files.h"
#include "harness/base/keeper.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <poll.h>
#include <pthread.h>
#include <sched.h>
#include <signal.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/signalfd.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

double clock_seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

/* The strings are borrowed. The first of two variables of one name would win, so ours give way. */
static char **environment_with(const Words *added) {
    char **all = NULL;
    size_t count = 0;
    for (size_t i = 0; added != NULL && i < added->count; i++) {
        *APPEND(all, count) = added->items[i];
    }
    const size_t own_start = count;
    for (char **variable = environ; *variable != NULL; variable++) {
        bool replaced = false;
        for (size_t i = 0; i < own_start; i++) {
            replaced = replaced || strncmp(all[i], *variable, strcspn(all[i], "=") + 1) == 0;
        }
        if (!replaced) {
            *APPEND(all, count) = *variable;
        }
    }
    *APPEND(all, count) = NULL;
    return all;
}

static void arrange_files(const Launch *launch, int input, posix_spawn_file_actions_t *actions) {
    posix_spawn_file_actions_init(actions);
    if (input >= 0) {
        posix_spawn_file_actions_adddup2(actions, input, STDIN_FILENO);
    } else {
        posix_spawn_file_actions_addopen(actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
    }
    if (launch->log != NULL) {
        posix_spawn_file_actions_addopen(actions, STDOUT_FILENO, launch->log,
                                         O_WRONLY | O_CREAT | O_APPEND, 0666);
    } else {
        posix_spawn_file_actions_adddup2(actions, launch->output, STDOUT_FILENO);
    }
    if (launch->quiet) {
        posix_spawn_file_actions_addopen(actions, STDERR_FILENO, "/dev/null", O_WRONLY, 0);
    } else {
        posix_spawn_file_actions_adddup2(actions, STDOUT_FILENO, STDERR_FILENO);
    }
    if (launch->passed_on > 0) {
        posix_spawn_file_actions_adddup2(actions, launch->passed_on, launch->passed_on);
    }
    if (launch->folder != NULL) {
        posix_spawn_file_actions_addchdir_np(actions, launch->folder);
    }
}

static void arrange_signals(const Launch *launch, posix_spawnattr_t *attributes) {
    sigset_t signals;
    posix_spawnattr_init(attributes);
    sigemptyset(&signals);
    posix_spawnattr_setsigmask(attributes, &signals);
    sigaddset(&signals, SIGPIPE);
    sigaddset(&signals, SIGXFSZ);
    posix_spawnattr_setsigdefault(attributes, &signals);
    const int group = launch->has_keeper ? POSIX_SPAWN_SETPGROUP : 0;
    posix_spawnattr_setflags(attributes,
                             (short)(POSIX_SPAWN_SETSIGMASK | POSIX_SPAWN_SETSIGDEF | group));
}

/* These two return 0, or the system's reason. */
static int spawn(const Launch *launch, int input, pid_t *pid) {
    const Words *words = launch->arguments;
    AUTO_FREE char **arguments =
        memcpy(NEW(char *, words->count + 1), words->items, words->count * sizeof(char *));
    AUTO_FREE char **environment = environment_with(launch->environment);
    posix_spawn_file_actions_t actions;
    posix_spawnattr_t attributes;
    arrange_files(launch, input, &actions);
    arrange_signals(launch, &attributes);
    const int reason =
        posix_spawnp(pid, words->items[0], &actions, &attributes, arguments, environment);
    posix_spawn_file_actions_destroy(&actions);
    posix_spawnattr_destroy(&attributes);
    return reason;
}

static int spawn_under_keeper(const Launch *launch, int input, pid_t *keeper) {
    const pid_t parent = getpid();
    int report[2];
    if (pipe2(report, O_CLOEXEC) != 0) {
        return errno;
    }
    *keeper = fork();
    int reason = errno;
    if (*keeper == 0) {
        pid_t child = 0;
        keeper_begin();
        setpgid(0, 0);
        prctl(PR_SET_PDEATHSIG, SIGTERM);
        reason = getppid() == parent ? spawn(launch, input, &child) : ESRCH;
        const ssize_t ignored = write(report[1], &reason, sizeof reason);
        (void)ignored; /* if we are gone, the keeper has its signal */
        if (reason != 0) {
            _exit(EXIT_WRONG_REQUEST);
        }
        keeper_wait(child);
    }
    close(report[1]);
    if (*keeper > 0 && read(report[0], &reason, sizeof reason) != sizeof reason) {
        reason = ECHILD;
    }
    close(report[0]);
    if (*keeper > 0 && reason != 0) {
        waitpid(*keeper, NULL, 0);
    }
    return reason;
}

bool child_start(const Launch *launch, Child *child, Error *error) {
    int ends[2] = {-1, -1};
    const Words *words = launch->arguments;
    if (launch->lifeline && (pipe2(ends, O_CLOEXEC) != 0 || write(ends[1], "\n", 1) != 1)) {
        return fail(error, "cannot start %s: %s", words->items[0], strerror(errno));
    }
    *child = (Child){.lifeline = ends[1], .channel = -1, .started = clock_seconds()};
    const int reason = launch->own_group && !launch->has_keeper
                           ? spawn_under_keeper(launch, ends[0], &child->pid)
                           : spawn(launch, ends[0], &child->pid);
    for (size_t i = 0; launch->lifeline && i < (reason == 0 ? 1U : 2U); i++) {
        close(ends[i]);
    }
    child->pid = reason == 0 ? child->pid : 0;
    return reason == 0 || fail(error, "cannot start %s: %s", words->items[0], strerror(reason));
}

static void cut_lifeline(Child *child) {
    if (child->lifeline >= 0) {
        close(child->lifeline);
        child->lifeline = -1;
    }
    if (child->channel >= 0) {
        close(child->channel);
        child->channel = -1;
    }
}

/* The group gets the signal before its leader is reaped, while no other process can have its
 * number. It is empty by then, unless the keeper is stuck or was killed. */
static void reap(Child *child, int signal_number, int *status) {
    kill(-child->pid, signal_number);
    waitpid(child->pid, status, 0);
    cut_lifeline(child);
    child->pid = 0;
}

bool child_ended(Child *child, int *status) {
    siginfo_t info = {0};
    *status = -1;
    if (waitid(P_PID, (id_t)child->pid, &info, WEXITED | WNOHANG | WNOWAIT) == 0 &&
        info.si_pid == 0) {
        return false;
    }
    reap(child, SIGTERM, status);
    return true;
}

void child_tell(const Child *child, char byte) {
    const ssize_t ignored = write(child->lifeline, &byte, 1);
    (void)ignored;
}

void child_warn(Child *child) {
    cut_lifeline(child);
    kill(-child->pid, SIGTERM);
}

void child_stop(Child *child) {
    const double deadline = clock_seconds() + KEEPER_GRACE_SECONDS + 1.0;
    int status = 0;
    while (!child_ended(child, &status)) {
        if (clock_seconds() > deadline) {
            reap(child, SIGKILL, &status);
            return;
        }
        nanosleep(&(struct timespec){.tv_nsec = 200000}, NULL);
    }
}

bool child_run(const Launch *launch, int *status, Error *error) {
    Launch kept = *launch;
    Child child;
    kept.own_group = true;
    *status = -1;
    unlink(launch->log);
    return child_start(&kept, &child, error) &&
           (waitpid(child.pid, status, 0) > 0 ||
            fail(error, "cannot wait for %s: %s", launch->arguments->items[0], strerror(errno)));
}

char *command_output(const Words *arguments) {
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0) {
        return NULL;
    }
    Child child;
    const bool started = child_start(
        &(Launch){.arguments = arguments, .output = ends[1], .quiet = true}, &child, IGNORED_ERROR);
    close(ends[1]);
    char *output = read_to_end(ends[0]);
    int status = -1;
    if (!started || waitpid(child.pid, &status, 0) < 0 || status != 0) {
        free(output);
        return NULL;
    }
    return output;
}

char *describe_status(int status) {
    return WIFSIGNALED(status)
               ? formatted("died of signal %d (%s)", WTERMSIG(status), strsignal(WTERMSIG(status)))
               : formatted("exited with code %d", WEXITSTATUS(status));
}

/* A hangup that is ignored, as under nohup, stays so. */
static sigset_t held_signals(void) {
    sigset_t signals;
    struct sigaction hangup;
    sigemptyset(&signals);
    sigaddset(&signals, SIGCHLD);
    sigaddset(&signals, SIGINT);
    sigaddset(&signals, SIGTERM);
    if (sigaction(SIGHUP, NULL, &hangup) == 0 && hangup.sa_handler != SIG_IGN) {
        sigaddset(&signals, SIGHUP);
    }
    return signals;
}

void hold_signals(void) {
    const sigset_t signals = held_signals();
    sigprocmask(SIG_BLOCK, &signals, NULL);
}

int await_event(double seconds) {
    const sigset_t signals = held_signals();
    const struct timespec wait = {.tv_sec = (time_t)seconds,
                                  .tv_nsec = (long)(1e9 * (seconds - floor(seconds)))};
    const int signal_number = sigtimedwait(&signals, NULL, &wait);
    return signal_number > 0 && signal_number != SIGCHLD ? signal_number : 0;
}

int await_event_or_input(double seconds, const int *inputs, size_t count) {
    const sigset_t signals = held_signals();
    AUTO_FREE struct pollfd *sources = NEW(struct pollfd, count + 1);
    for (size_t i = 0; i < count; i++) {
        sources[i] = (struct pollfd){.fd = inputs[i], .events = POLLIN};
    }
    sources[count] = (struct pollfd){.fd = signalfd(-1, &signals, SFD_CLOEXEC), .events = POLLIN};
    poll(sources, count + 1, (int)(1e3 * seconds));
    close(sources[count].fd);
    return await_event(0.0);
}

char *own_executable(void) {
    return path_absolute("/proc/self/exe");
}

static GroupLimits group_limits;

static void read_group_limits(void) {
    group_limits = control_group_limits("");
}

/* They are read once, since that opens dozens of files. */
static GroupLimits own_group_limits(void) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, read_group_limits);
    return group_limits;
}

size_t usable_cores(void) {
    cpu_set_t set;
    const double cores = sched_getaffinity(0, sizeof set, &set) == 0
                             ? CPU_COUNT(&set)
                             : (double)sysconf(_SC_NPROCESSORS_ONLN);
    return (size_t)fmax(1.0, fmin(cores, ceil(own_group_limits().cores)));
}

double usable_memory(void) {
    const double physical = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
    struct rlimit addresses = {RLIM_INFINITY};
    struct rlimit data = {RLIM_INFINITY};
    getrlimit(RLIMIT_AS, &addresses);
    getrlimit(RLIMIT_DATA, &data);
    const double limit = fmin((double)addresses.rlim_cur, (double)data.rlim_cur);
    return fmin(fmin(physical, limit), own_group_limits().memory);
}
