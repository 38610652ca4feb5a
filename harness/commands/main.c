#include "harness/commands/commands.h"

#include <sched.h>
#include <signal.h>

/* With OMP_PROC_BIND or OMP_PLACES set, gcc's OpenMP binds the process to one core as it loads, and
 * every worker would inherit that. So the cores are noted before any library starts. */
static cpu_set_t given_cores;

static void note_cores(void) {
    sched_getaffinity(0, sizeof given_cores, &given_cores);
}

__attribute__((section(".preinit_array"), used)) static void (*const NOTE_CORES)(void) = note_cores;

/* The locale is never set, so numbers have a decimal point wherever machgate runs. */
int main(int count, char **arguments) {
    /* A closed pipe or a file size limit must not end a run before it has written its reports. */
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    signal(SIGCHLD, SIG_DFL); /* if it were ignored, workers' exit codes would be lost */
    if (CPU_COUNT(&given_cores) > 0) {
        sched_setaffinity(0, sizeof given_cores, &given_cores);
    }
    memory_init();
    json_init();
    const int code = dispatch(count, arguments);
    if (fflush(stdout) != 0 || ferror(stdout)) {
        fputs("machgate: cannot write to standard output\n", stderr);
        return EXIT_WRONG_REQUEST;
    }
    return code;
}
