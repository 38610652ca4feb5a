/* Runs a build's commands in its copy, and traces them. What they print passes through a pipe of
 * ours, since behind a launcher our own standard output cannot be read back. */
#include "harness/base/descendants.h"
#include "harness/base/process.h"
#include "harness/base/size_limits.h"
#include "harness/builds/tracer.h"
#include "harness/builds/update.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

enum { POLL_MILLISECONDS = 5 };

static bool pass_on_output(int from, Text *log) {
    char bytes[1 << 16];
    const ssize_t count = read(from, bytes, sizeof bytes);
    if (count > 0) {
        fwrite(bytes, 1, (size_t)count, stdout);
        fflush(stdout);
        text_add_bytes(log, bytes, log->length < MAX_LOG_BYTES ? strnlen(bytes, (size_t)count) : 0);
    }
    return count > 0;
}

/* The pipe's end is no sign of the command's, which may leave a server behind. */
static int wait_for(const Child *child, int output, Text *log) {
    int status = -1;
    while (waitpid(child->pid, &status, WNOHANG) == 0) {
        poll(&(struct pollfd){.fd = output, .events = POLLIN}, 1, POLL_MILLISECONDS);
        pass_on_output(output, log);
    }
    end_descendants();
    while (pass_on_output(output, log)) {
    }
    return status;
}

/* The ceiling keeps git from finding, and writing to, a repository that the builds are kept in.
 * LeakSanitizer would fail any program that is traced. */
static Ending run_each(const Update *u, const int pipe_ends[2], Text *log, Error *error) {
    const Recipe *recipe = u->recipe;
    AUTO(words_free) Words environment = {0};
    words_extend(&environment, &recipe->environment);
    words_adopt(&environment, formatted("PWD=%s", u->copy));
    words_adopt(&environment, formatted("GIT_CEILING_DIRECTORIES=%s", u->folder));
    words_add(&environment, "LSAN_OPTIONS=detect_leaks=0");
    for (size_t i = 0; i < recipe->command_count; i++) {
        const Launch launch = {.arguments = &recipe->commands[i],
                               .environment = &environment,
                               .folder = u->copy,
                               .output = pipe_ends[1]};
        Child child;
        if (!child_start(&launch, &child, error)) {
            return EXITED;
        }
        const int status = wait_for(&child, pipe_ends[0], log);
        if (status != 0) {
            AUTO_FREE char *how = describe_status(status);
            describe(error, "command %zu of %zu, %s, %s", i + 1, recipe->command_count,
                     recipe->commands[i].items[0], how);
            return WIFEXITED(status) ? EXITED : CUT_SHORT;
        }
        copy_keep_times(u);
    }
    return SUCCEEDED;
}

typedef struct {
    Ending ending;
    Error error;
    bool compiler_complained;
} Outcome;

static void run_in_child(const void *update, void *result) {
    Outcome *outcome = result;
    int pipe_ends[2];
    if (pipe2(pipe_ends, O_CLOEXEC) != 0) {
        describe(&outcome->error, "cannot make a pipe: %s", strerror(errno));
        return;
    }
    fcntl(pipe_ends[0], F_SETFL, O_NONBLOCK);
    prctl(PR_SET_CHILD_SUBREAPER, 1);
    AUTO(text_free) Text log = {0};
    outcome->ending = run_each(update, pipe_ends, &log, &outcome->error);
    outcome->compiler_complained = strcasestr(text_string(&log), "error:") != NULL;
}

Ending run_commands(Update *u, Error *error) {
    Outcome outcome = {CUT_SHORT,
                       {"the process that runs its commands was killed, or could not start"}};
    trace_free(&u->trace);
    u->trace.gap = trace_work(&(TracedWork){run_in_child, u, &outcome, sizeof outcome},
                              &(Observer){see_use, u});
    u->compiler_complained = outcome.compiler_complained;
    *error = outcome.error;
    return outcome.ending;
}
