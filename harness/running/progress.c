#include "harness/running/progress.h"

#include "harness/running/builds.h"
#include "reports/render/terminal.h"

#include <math.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

Phrase duration_text(double seconds) {
    if (seconds < 90.0) {
        return phrase("%.0f s", ceil(seconds));
    }
    return seconds < 5400.0 ? phrase("%.0f min", ceil(seconds / 60.0))
                            : phrase("%.2g h", seconds / 3600.0);
}

/* A line that wrapped could not be cleared. */
static void print_fitted(const char *line) {
    struct winsize window = {0};
    const size_t columns =
        ioctl(STDOUT_FILENO, TIOCGWINSZ, &window) == 0 && window.ws_col > 1 ? window.ws_col : 80;
    fputs("\r", stdout);
    for (size_t i = 0; line[i] != '\0' && i + 1 < columns; i++) {
        putchar(line[i] >= ' ' && line[i] <= '~' ? line[i] : '?');
    }
    fputs("\033[K", stdout);
    fflush(stdout);
}

static double fraction_done(const Job *job) {
    AUTO_FREE char *path = path_join(job->solution.dataset.folder, PROGRESS_FILE);
    AUTO_JSON cJSON *json = json_read(path, IGNORED_ERROR);
    return fmin(1.0, fmax(0.0, json_value(json)));
}

/* How long a build will take is not known, so it shows the last line that it printed. */
static void add_build(Text *line, const Job *job, double now) {
    enum { TAIL_BYTES = 2000 };
    AUTO_FREE char *path = path_join(job->solution.dataset.folder, LOG_FILE);
    AUTO_FREE char *tail = read_tail(path, TAIL_BYTES);
    const char *last = strrchr(tail, '\n');
    AUTO(recipe_free) Recipe filled = build_filled_recipe(job->makes, job->cores_held);
    text_printf(line, "building \"%.40s\" for %s  %s", filled.title,
                duration_text(now - job->child.started).text, last != NULL ? last + 1 : tail);
}

static void add_runs(Text *line, const Progress *progress, Job *const *running, size_t count,
                     double now) {
    double done = progress->done;
    double longest = 0.0; /* no number of idle cores ends the work before its slowest run */
    for (size_t i = 0; i < count; i++) {
        const double fraction = fraction_done(running[i]);
        done += fraction * running[i]->cost;
        longest = fraction > 0.02
                      ? fmax(longest, (now - running[i]->child.started) * (1.0 / fraction - 1.0))
                      : longest;
    }
    const double fraction = done / progress->total;
    const Solution *shown = &running[0]->solution;
    text_printf(line, "%3.0f%%  %zu of %zu runs", floor(100.0 * fraction), progress->jobs_done,
                progress->jobs);
    if (fraction > 0.0) {
        text_printf(
            line, ", about %s left",
            duration_text(fmax(longest, (now - progress->started) * (1.0 / fraction - 1.0))).text);
    }
    text_printf(line, "  %s %s", shown->solve.run->c->name, shown->solve.run->label);
}

/* Work that takes under half a second shows nothing. */
void progress_show(Progress *progress, Job *const *running, size_t count) {
    const double now = clock_seconds();
    const bool due = now >= progress->started + 0.5 && now >= progress->shown_at + 0.2;
    if (!due || (count == 0 && progress->awaited == NULL) || !is_terminal(stdout)) {
        return;
    }
    size_t build = 0;
    while (build < count && running[build]->makes == NULL) {
        build++;
    }
    AUTO(text_free) Text line = {0};
    if (build < count) {
        add_build(&line, running[build], now);
    } else if (count > 0) {
        add_runs(&line, progress, running, count, now);
    } else {
        text_printf(&line, "waiting for another machgate, which has the build \"%s\"",
                    progress->awaited);
    }
    print_fitted(line.data);
    progress->shown_at = now;
    progress->visible = true;
}

void progress_hide(Progress *progress) {
    if (progress->visible) {
        fputs("\r\033[K", stdout);
        fflush(stdout);
    }
    progress->visible = false;
}
