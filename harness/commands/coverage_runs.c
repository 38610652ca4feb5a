/* The commands that `machgate coverage` counts. Each case is a `run` of its own, so that its
 * counters are apart, and several of those go on at once. */
#include "harness/base/files.h"
#include "harness/builds/build_folder.h"
#include "harness/checks/verdict.h"
#include "harness/commands/case_builds.h"
#include "harness/commands/coverage_command.h"
#include "harness/running/job_files.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <sys/wait.h>

enum { LOG_TAIL_BYTES = 3000 };

/* In the folder of a command. */
static const char COUNTERS[] = "counters";
static const char COUNTERS_OF_PREREQUISITES[] = "prerequisites";
static const char LOG[] = "log";

/* Missing counts can only add to the changed lines that are listed. But they can raise a share,
 * which leaves out the lines of a program that counted nothing, so no floor is then met. */
static void note_no_counts(CoverageCommand *s, size_t who) {
    const bool has_floor = option_given(s->options, OPT_MIN_ALL_LINES) ||
                           (who != SECOND_COMMAND && option_given(s->options, OPT_MIN_LINES));
    words_adopt(
        has_floor ? &s->coverage.failures : &s->coverage.warnings,
        formatted("%s ran no program that was built with --coverage, or none that ended normally%s",
                  who == SECOND_COMMAND ? "the second command" : s->coverage.cases.items[who],
                  has_floor ? ", so the floor cannot be judged" : ""));
}

/* ccache, put before the compiler, would not know that the object comes with notes. */
static Words environment_for(const CoverageCommand *s, const char *prefix, bool may_build) {
    Words environment = {0};
    words_adopt(&environment, formatted("GCOV_PREFIX=%s", prefix));
    words_add(&environment, "GCOV_PREFIX_STRIP=0");
    if (may_build && s->builds != NULL) {
        words_add(&environment, "CCACHE_DISABLE=1");
    }
    return environment;
}

/* The builds are asked for only now, since one of their commands may have {env:PATH}. */
static void note_copies(CoverageCommand *s) {
    AUTO(builds_free) Builds builds = builds_of_cases(&s->request.collection);
    for (size_t i = 0; i < builds.count; i++) {
        words_adopt(&s->coverage.copies,
                    formatted("%s/%s/%s", s->builds, builds.items[i]->name, BUILD_COPY));
        words_add(&s->coverage.copied, builds.items[i]->recipe.source);
    }
}

/* All are made before any case runs. A program that a build runs, such as a test of `configure`,
 * would otherwise be counted for the first case. */
static bool make_builds(CoverageCommand *s, Error *error) {
    static const char START[] = "start-of-the-builds";
    s->coverage.started = arena_keep(&s->coverage.arena, path_join(s->scratch, START));
    if (!write_file_in(s->scratch, START, "", error) || !instrument_compilers(s->builds, error)) {
        return false;
    }
    note_copies(s);
    AUTO(words_free) Words arguments = {0};
    words_adopt(&arguments, own_executable());
    words_add_all(&arguments, WORD_LIST("make-builds", "--builds", s->builds));
    options_forward(s->options,
                    OPTION_LIST(OPT_LABEL, OPT_NAME, OPT_SET, OPT_DRAWS, OPT_SEED, OPT_SIMPLEST,
                                OPT_JOBS, OPT_REBUILD),
                    &arguments);
    words_add(&arguments, "--");
    words_extend(&arguments, &s->request.paths);
    AUTO_FREE char *unused = path_join(s->scratch, "counters-of-builds");
    AUTO_FREE char *log = path_join(s->scratch, LOG);
    AUTO(words_free) Words environment = environment_for(s, unused, true);
    const size_t count = s->coverage.copies.count;
    print_line(stdout, "  bringing %zu build%s with --coverage up to date", count, plural(count));
    fflush(stdout);
    int status = 0;
    if (!child_run(&(Launch){&arguments, &environment, .log = log}, &status, error)) {
        return false;
    }
    AUTO_FREE char *tail = read_tail(log, LOG_TAIL_BYTES);
    return status == 0 ||
           fail(error, "a build with -O0 --coverage failed or timed out; the output ends with:\n%s",
                tail);
}

/* The `run` of one case. */
typedef struct {
    const Case *c;
    const char *folder;  /* for its log, its reports and its counters */
    const char *command; /* that a user would repeat it with */
    size_t cores;
    Child child; /* whose pid is 0 unless it is running */
    int status;
} CaseRun;

/* Credits what a command has executed, from the counters in its folder. */
static bool credit(CoverageCommand *s, const char *folder, size_t who, Error *error) {
    AUTO_FREE char *prefix = path_join(folder, COUNTERS);
    size_t found = 0;
    const bool good = counters_collect(&s->coverage, &s->gcov, prefix, who, &found, error);
    if (found == 0) {
        note_no_counts(s, who);
    }
    return good;
}

/* A prerequisite's lines are its own. One that was not chosen is counted when it first runs. */
static bool credit_prerequisites(CoverageCommand *s, const CaseRun *run, Error *error) {
    AUTO_FREE char *folder = path_join(run->folder, COUNTERS_OF_PREREQUISITES);
    bool good = true;
    for (const Case *c = run->c->prerequisite; good && c != NULL; c = c->prerequisite) {
        AUTO_FREE char *file = path_absolute(c->document.path);
        if (words_have(&s->measured, file)) {
            continue;
        }
        AUTO_FREE char *prefix = prerequisite_counts(folder, c);
        const size_t who = s->coverage.cases.count;
        size_t found = 0;
        words_add(&s->measured, file);
        words_add(&s->coverage.cases, c->name);
        good = counters_collect(&s->coverage, &s->gcov, prefix, who, &found, error);
        if (found == 0 && case_get(c, "solver", "build") != NULL) {
            note_no_counts(s, who);
        }
    }
    return good;
}

static CaseRun plan_run(CoverageCommand *s, size_t place) {
    Case *c = s->request.collection.cases[place];
    Arena *arena = &s->coverage.arena;
    AUTO_FREE char *own = own_executable();
    AUTO_FREE char *start = command_for(option_text(s->options, OPT_PROGRAM, own), "run", c);
    AUTO_FREE char *options = repeating_arguments(s->options, c);
    return (CaseRun){.c = c,
                     .folder = arena_printf(arena, "%s/case-%zu", s->scratch, place),
                     .command = arena_printf(arena, "%s%s", start, options),
                     .cores = MIN(case_cores(c).most, s->request.pool.cores)};
}

/* Idle cores are not given to the built-in solver, since threads that share counters slow each
 * other down. */
static bool start_run(const CoverageCommand *s, CaseRun *run, Error *error) {
    AUTO(words_free) Words arguments = {0};
    if (!words_split(&arguments, run->command, error) || !make_folders(run->folder, error)) {
        return false;
    }
    AUTO_FREE char *out = path_join(run->folder, "out");
    words_add_all(&arguments, WORD_LIST("--out", out, "--threads", "1", "--jobs"));
    words_adopt(&arguments, formatted("%zu", run->cores));
    if (s->builds != NULL) {
        words_add_all(&arguments, WORD_LIST("--builds", s->builds));
    }
    AUTO_FREE char *prefix = path_join(run->folder, COUNTERS);
    AUTO_FREE char *log = path_join(run->folder, LOG);
    AUTO(words_free) Words environment = environment_for(s, prefix, true);
    words_adopt(&environment,
                formatted("%s=%s/%s", PREREQUISITE_COUNTS, run->folder, COUNTERS_OF_PREREQUISITES));
    print_line(stdout, "  %s", run->c->name);
    fflush(stdout);
    return child_start(&(Launch){&arguments, &environment, .log = log, .own_group = true},
                       &run->child, error);
}

static bool credit_run(CoverageCommand *s, const CaseRun *run, Error *error) {
    words_add(&s->coverage.cases, run->c->name);
    const bool good = credit(s, run->folder, s->coverage.cases.count - 1, error) &&
                      credit_prerequisites(s, run, error);
    if (run->status != 0) {
        AUTO_FREE char *log = path_join(run->folder, LOG);
        AUTO_FREE char *tail = read_tail(log, LOG_TAIL_BYTES);
        print_line(stdout, "%s", tail);
        words_adopt(&s->coverage.failures,
                    formatted("%s does not pass: %s", run->c->name, run->command));
    }
    remove_tree(run->folder);
    return good;
}

/* Waits until one of the runs ends, and adds its cores to the free ones. */
static bool await_a_run(CaseRun *runs, size_t count, size_t *free_cores, Error *error) {
    int status = 0;
    const pid_t ended = wait(&status);
    for (CaseRun *run = runs; run < runs + count; run++) {
        if (run->child.pid == ended) {
            run->child.pid = 0;
            run->status = status;
            *free_cores += run->cores;
        }
    }
    return ended > 0 || fail(error, "cannot wait for a case: %s", strerror(errno));
}

/* The cases are credited in their order, whichever ends first. */
static bool run_and_credit(CoverageCommand *s, CaseRun *runs, size_t count, Error *error) {
    size_t free_cores = s->request.pool.cores;
    size_t started = 0;
    bool good = true;
    for (size_t credited = 0; good && credited < count;) {
        if (started < count && runs[started].cores <= free_cores) {
            free_cores -= runs[started].cores;
            good = start_run(s, &runs[started++], error);
        } else if (credited < started && runs[credited].child.pid == 0) {
            good = credit_run(s, &runs[credited++], error);
        } else {
            good = await_a_run(runs, started, &free_cores, error);
        }
    }
    return good;
}

bool measure_cases(CoverageCommand *s, Error *error) {
    const Collection *chosen = &s->request.collection;
    if (s->builds != NULL && !make_builds(s, error)) {
        return false;
    }
    AUTO_FREE CaseRun *runs = NEW(CaseRun, chosen->count);
    for (size_t i = 0; i < chosen->count; i++) {
        words_adopt(&s->measured, path_absolute(chosen->cases[i]->document.path));
        runs[i] = plan_run(s, i);
    }
    const bool good = run_and_credit(s, runs, chosen->count, error);
    for (size_t i = 0; i < chosen->count; i++) {
        if (runs[i].child.pid != 0) {
            child_warn(&runs[i].child);
            child_stop(&runs[i].child);
        }
    }
    return good;
}

bool measure_second_command(CoverageCommand *s, Error *error) {
    const char *command = option_text(s->options, OPT_THEN, "none");
    if (same_text(command, "none")) {
        return true;
    }
    AUTO(words_free) Words arguments = {0};
    words_add_all(&arguments, WORD_LIST("/bin/sh", "-c", command));
    AUTO_FREE char *prefix = path_join(s->scratch, COUNTERS);
    AUTO_FREE char *log = path_join(s->scratch, LOG);
    AUTO(words_free) Words environment = environment_for(s, prefix, false);
    print_line(stdout, "  %s", command);
    fflush(stdout);
    int status = 0;
    const bool good = child_run(&(Launch){&arguments, &environment, .log = log}, &status, error) &&
                      credit(s, s->scratch, SECOND_COMMAND, error);
    check_build(&s->coverage);
    if (good && status != 0) {
        AUTO_FREE char *how = describe_status(status);
        AUTO_FREE char *tail = read_tail(log, LOG_TAIL_BYTES);
        words_adopt(&s->coverage.failures,
                    formatted("the second command %s%s%s", how,
                              tail[0] != '\0' ? "; its output ends with:\n" : "", tail));
    }
    return good;
}
