#include "harness/tests/support/calling.h"

#include "harness/base/files.h"
#include "harness/case/file_digests.h"
#include "harness/commands/commands.h"

#include <signal.h>

/* The linker sends the harness's calls of own_executable here, because /proc/self/exe is the test
 * program. It also chooses the name. */
// NOLINTNEXTLINE(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)
char *__wrap_own_executable(void) {
    return path_absolute(MACHGATE_PROGRAM);
}

/* Only the streams are replaced, and not their descriptors, so a sanitizer's report is not lost in
 * the command's output. */
int call_machgate(const Words *words, FILE *output, FILE *errors) {
    FILE *const own_output = stdout;
    FILE *const own_errors = stderr;
    sigset_t blocked_signals;
    sigprocmask(SIG_SETMASK, NULL, &blocked_signals);
    signal(SIGPIPE, SIG_IGN);
    stdout = output;
    stderr = errors;

    const int code = dispatch((int)words->count, words->items);

    stdout = own_output;
    stderr = own_errors;
    sigprocmask(SIG_SETMASK, &blocked_signals, NULL);
    file_digests_forget();
    return code;
}
