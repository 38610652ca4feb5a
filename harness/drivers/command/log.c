/* Follows a command's output into the log and the scanners, up to its last line.
 *
 * That line may come after the command has ended: a script that starts with `exec > >(tee log)`
 * does not wait for tee. So what a command leaves running is ended in three steps.
 * 1. A process that is asleep and has no pipe open is killed at once.
 * 2. One that could still print is killed once no pattern has matched for QUIET_SECONDS.
 * 3. A filter, which reads from a pipe, then finds the end of its input, and is waited for. */
#include "harness/base/process.h"
#include "harness/drivers/command/command.h"

#include <math.h>
#include <poll.h>
#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>

/* Longer than the second that tail -f may sleep between two looks at its file. */
static const double QUIET_SECONDS = 2.0;

/* A process that prints numbers this long after its command, or a filter that does nothing for this
 * long, is not about to end. The last word is then unknown, and the run is an error. */
static const double PATIENCE_SECONDS = 10.0;

typedef struct {
    const Execution *e; /* whose scanners it feeds */
    int output;         /* -1 once it has ended */
    int log;
    size_t bytes;
} Stream;

/* A log at its limit loses its middle, so the file has both the start and the latest lines. */
static void append_log(int log, const char *bytes, size_t count) {
    enum { TAIL = 1 << 16 };
    static const char GAP[] =
        "\n[machgate: the log is over its limit, so its middle is left out]\n";
    const off_t size = lseek(log, 0, SEEK_END);
    AUTO(text_free) Text text = {0};
    if (size + (off_t)count > MAX_LOG_BYTES) {
        AUTO_FREE char *tail = NEW(char, TAIL);
        const ssize_t kept = pread(log, tail, TAIL, size - TAIL);
        if (kept > 0 && ftruncate(log, MAX_LOG_BYTES / 2) == 0) {
            text_add(&text, GAP);
            text_add_bytes(&text, tail, (size_t)kept);
        }
    }
    text_add_bytes(&text, bytes, count);
    const ssize_t written = write(log, text.data, text.length);
    (void)written; /* a full disk shows when the outcome cannot be written either */
}

/* Copies one block, if it comes in time. Returns whether it did. */
static bool copy_block(Stream *s, int milliseconds) {
    char block[1 << 16];
    if (poll(&(struct pollfd){.fd = s->output, .events = POLLIN}, 1, milliseconds) <= 0) {
        return false;
    }
    const ssize_t got = read(s->output, block, sizeof block);
    if (got <= 0) {
        s->output = -1;
        return false;
    }
    s->bytes += (size_t)got;
    append_log(s->log, block, (size_t)got);
    scanner_feed(s->e->scalars, block, (size_t)got);
    scanner_feed(s->e->history, block, (size_t)got);
    scanner_feed(log_watch_scanner(s->e->watch), block, (size_t)got);
    return true;
}

static void copy_for(Stream *s, double seconds) {
    for (const double end = clock_seconds() + seconds; clock_seconds() < end;) {
        copy_block(s, 1);
    }
}

static size_t matches_of(const Stream *s) {
    return scanner_matches(s->e->scalars) + scanner_matches(s->e->history);
}

/* The processes that one look at them left alive. */
typedef struct {
    Descendant filter; /* one of each kind, or pid 0 */
    Descendant printer;
    unsigned long activity; /* changes when one of them starts, ends or computes */
} Survivors;

/* What a filter starts is a part of it. */
static Survivors kill_all_but_filters(const Words *inherited, bool spare_printers) {
    size_t count = 0;
    AUTO_FREE Descendant *all = list_descendants(&count);
    AUTO_FREE bool *is_filter = NEW(bool, count);
    Survivors left = {0};
    for (size_t i = 0; i < count; i++) {
        const PipeUse use = pipe_use(all[i].pid, inherited);
        is_filter[i] = use == READS_A_PIPE;
        for (size_t before = 0; before < i; before++) {
            is_filter[i] = is_filter[i] || (is_filter[before] && all[before].pid == all[i].parent);
        }
        if (is_filter[i]) {
            left.filter = all[i];
            left.activity += (unsigned long)all[i].pid + all[i].ticks;
        } else if (spare_printers && (use == HAS_A_PIPE || all[i].busy)) {
            left.printer = all[i];
        } else {
            kill(all[i].pid, SIGKILL);
        }
    }
    return left;
}

static bool outlast_descendants(Stream *s, const Words *inherited, Error *error) {
    const double ended = clock_seconds();
    double last_match = ended;
    double last_activity = ended;
    unsigned long activity = 0;
    while (has_descendants()) {
        const double now = clock_seconds();
        const Survivors left = kill_all_but_filters(inherited, now < last_match + QUIET_SECONDS);
        if (left.printer.pid != 0 && now > ended + PATIENCE_SECONDS) {
            return fail(error,
                        "left %s running, and numbers still came %g s later; a script must wait "
                        "for what it starts, or stop it",
                        left.printer.name, PATIENCE_SECONDS);
        }
        last_activity = left.activity + s->bytes != activity ? now : last_activity;
        activity = left.activity + s->bytes;
        if (left.filter.pid != 0 && now > last_activity + PATIENCE_SECONDS) {
            return fail(error,
                        "left %s reading a pipe, and it has done nothing for %g s, so output may "
                        "be missing; a script must wait for what it starts, or stop it",
                        left.filter.name, PATIENCE_SECONDS);
        }
        const size_t matches = matches_of(s);
        copy_for(s,
                 fmin(0.05, 0.002 + now - ended)); /* most end at once, and a look is not cheap */
        last_match = matches_of(s) > matches ? clock_seconds() : last_match;
    }
    return true;
}

bool follow_command(Execution *e, pid_t command, int output, int log, Error *error) {
    Stream s = {.e = e, .output = output, .log = log};
    int status = -1;
    while (waitpid(command, &status, s.output >= 0 ? WNOHANG : 0) == 0) {
        copy_block(&s, 20);
    }
    Error why_not_whole;
    const bool whole = outlast_descendants(&s, e->inherited_pipes, &why_not_whole);
    end_descendants();
    while (copy_block(&s, 0)) {
    }
    scanner_end_line(e->scalars);
    scanner_end_line(e->history);
    scanner_end_line(log_watch_scanner(e->watch));
    return accept_command_end(e, status, error) && (whole || fail(error, "%s", why_not_whole.text));
}
