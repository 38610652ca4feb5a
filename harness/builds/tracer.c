#include "harness/builds/tracer.h"

#include "harness/base/files.h"

#include <errno.h>
#include <limits.h>
#include <sched.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/ptrace.h>
#include <sys/wait.h>
#include <unistd.h>

/* After the C library's header, whose names it would clash with otherwise. */
#include <linux/ptrace.h>

static const char FORBIDDEN[] = "this system does not let machgate trace the commands";

/* In memory that the child shares with us. */
typedef struct {
    bool is_traced;
    max_align_t result[];
} Shared;

typedef struct {
    pid_t child;
    const Observer *observer;
    unsigned architecture; /* of the child, and so ours */
    const char *gap;
} Tracer;

char *program_of(pid_t process) {
    char path[PATH_MAX];
    const ssize_t length = readlink(phrase("/proc/%d/exe", process).text, path, sizeof path);
    return formatted("%.*s", length > 0 ? (int)length : 0, path);
}

bool runs_program(pid_t process, const char *name) {
    AUTO_FREE char *program = program_of(process);
    return same_text(path_name(program), name);
}

/* The child's own calls only show our architecture. It makes one before it starts anything. */
static void see_call(Tracer *t, pid_t process) {
    struct ptrace_syscall_info call = {0};
    if (ptrace(PTRACE_GET_SYSCALL_INFO, process, sizeof call, &call) < 0) {
        t->gap = errno == ESRCH ? t->gap : "machgate needs Linux 5.3 to trace the commands";
        return;
    }
    uint64_t arguments[COUNT(call.seccomp.args)];
    memcpy(arguments, call.seccomp.args, sizeof arguments);
    if (process == t->child) {
        t->architecture = call.arch;
    } else if (call.arch != t->architecture) {
        t->gap = "the commands ran a program for another kind of processor";
    } else if (!show_file_call(process, call.seccomp.nr, arguments, t->observer)) {
        t->gap = "the commands ran a program whose memory machgate may not read";
    }
}

/* This may be a script's interpreter, which the kernel opens with no call. */
static void see_new_program(const Tracer *t, pid_t process) {
    AUTO_FREE char *program = program_of(process);
    if (program[0] == '/') {
        t->observer->see(t->observer->context, &(FileUse){process, READS, program});
    }
}

/* A stop with no event is for a signal, which we must pass on. */
static void resume(Tracer *t, pid_t process, int status) {
    const int event = status >> 16;
    if (event == PTRACE_EVENT_SECCOMP) {
        see_call(t, process);
    } else if (event == PTRACE_EVENT_EXEC) {
        see_new_program(t, process);
    }
    const bool is_suspended = event == PTRACE_EVENT_STOP && WSTOPSIG(status) != SIGTRAP;
    ptrace(is_suspended ? PTRACE_LISTEN : PTRACE_CONT, process, 0L,
           event == 0 ? (long)WSTOPSIG(status) : 0L);
}

/* A compiler makes its calls in bursts. Waking an idle core takes longer than the pause between two
 * of them, so we stay awake for a while, though we give way to any other work. */
static pid_t await_stop(int *status) {
    enum { TRIES = 100 };
    for (int i = 0; i < TRIES; i++) {
        const pid_t process = waitpid(-1, status, __WALL | WNOHANG);
        if (process != 0) {
            return process;
        }
        sched_yield();
    }
    return waitpid(-1, status, __WALL);
}

static void follow(Tracer *t) {
    for (;;) {
        int status = 0;
        const pid_t process = await_stop(&status);
        if (process > 0 && WIFSTOPPED(status)) {
            resume(t, process, status);
        } else if (process == t->child || (process < 0 && errno != EINTR)) {
            return;
        }
    }
}

/* It starts when we close the pipe. With no tracer, every call that it stops at would fail. */
_Noreturn static void be_the_child(const TracedWork *work, Shared *shared, const int start[2]) {
    char nothing = 0;
    close(start[1]);
    if (read(start[0], &nothing, 1) == 0) {
        close(start[0]);
        shared->is_traced = shared->is_traced && stop_at_file_calls() && access("/", F_OK) == 0;
        work->work(work->input, shared->result);
    }
    fflush(stdout);
    _exit(0);
}

static const char *start_and_follow(const TracedWork *work, Shared *shared,
                                    const Observer *observer) {
    static const long OPTIONS = PTRACE_O_TRACESECCOMP | PTRACE_O_TRACEEXEC | PTRACE_O_TRACEFORK |
                                PTRACE_O_TRACEVFORK | PTRACE_O_TRACECLONE | PTRACE_O_EXITKILL;
    int start[2];
    if (pipe(start) != 0) {
        return FORBIDDEN;
    }
    fflush(stdout);
    Tracer t = {.child = fork(), .observer = observer};
    if (t.child == 0) {
        be_the_child(work, shared, start);
    }
    shared->is_traced = t.child > 0 && ptrace(PTRACE_SEIZE, t.child, 0L, OPTIONS) == 0;
    close(start[0]);
    close(start[1]);
    follow(&t);
    return shared->is_traced ? t.gap : FORBIDDEN;
}

const char *trace_work(const TracedWork *work, const Observer *observer) {
    const size_t size = sizeof(Shared) + work->result_size;
    Shared *shared = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (shared == MAP_FAILED) {
        out_of_memory((double)size);
    }
    memcpy(shared->result, work->result, work->result_size);
    const char *gap = start_and_follow(work, shared, observer);
    memcpy(work->result, shared->result, work->result_size);
    munmap(shared, size);
    return gap;
}
