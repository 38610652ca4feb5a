#include "harness/base/keeper.h"

#include "harness/base/descendants.h"
#include "harness/base/process.h"

#include <math.h>
#include <signal.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

void keeper_begin(void) {
    sigset_t all;
    sigfillset(&all);
    sigprocmask(SIG_SETMASK, &all, NULL);
    prctl(PR_SET_CHILD_SUBREAPER, 1);
}

/* Orphans that have ended are reaped on the way. */
static bool has_ended(pid_t child, int *status) {
    int found = 0;
    for (pid_t reaped; (reaped = waitpid(-1, &found, WNOHANG)) > 0;) {
        if (reaped == child) {
            *status = found;
            return true;
        }
    }
    return false;
}

__attribute__((noreturn)) static void end_with(int status) {
    if (WIFSIGNALED(status)) {
        sigset_t fatal;
        sigemptyset(&fatal);
        prctl(PR_SET_DUMPABLE, 0); /* so that no core file replaces the child's */
        signal(WTERMSIG(status), SIG_DFL);
        sigaddset(&fatal, WTERMSIG(status));
        sigprocmask(SIG_UNBLOCK, &fatal, NULL);
        raise(WTERMSIG(status));
    }
    _exit(WEXITSTATUS(status));
}

void keeper_wait(pid_t child) {
    prctl(PR_SET_NAME, "keeper"); /* so that it is there to clean up after killall machgate */
    closefrom(0);                 /* it must hold no lock, and no end of a pipe */
    int status = W_EXITCODE(0, SIGKILL);
    double deadline = INFINITY;
    while (!has_ended(child, &status) && clock_seconds() < deadline) {
        if (await_event(isinf(deadline) ? 60.0 : 0.05) != 0 && isinf(deadline)) {
            deadline = clock_seconds() + KEEPER_GRACE_SECONDS;
            kill(child, SIGTERM);
            kill(child, SIGCONT);
        }
    }
    end_descendants();
    end_with(status);
}

void continue_under_keeper(void) {
    sigset_t before;
    sigprocmask(SIG_SETMASK, NULL, &before);
    keeper_begin();
    const pid_t child = fork();
    if (child > 0) {
        keeper_wait(child);
    }
    sigprocmask(SIG_SETMASK, &before, NULL);
}
