/* The commands that `machgate coverage` counts. Each case is a `run` of its own, so that its
 * counters are apart. */
#include "harness/base/files.h"
#include "harness/builds/build_folder.h"
#include "harness/checks/verdict.h"
#include "harness/commands/case_builds.h"
#include "harness/commands/coverage_command.h"
#include "harness/running/job_files.h"

enum { LOG_TAIL_BYTES = 3000 };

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

/* Of the last command. */
static char *end_of_output(const CoverageCommand *s) {
    AUTO_FREE char *log = path_join(s->scratch, "log");
    return read_tail(log, LOG_TAIL_BYTES);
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
    AUTO_FREE char *log = path_join(s->scratch, "log");
    AUTO(words_free) Words environment = environment_for(s, unused, true);
    const size_t count = s->coverage.copies.count;
    print_line(stdout, "  bringing %zu build%s with --coverage up to date", count, plural(count));
    fflush(stdout);
    int status = 0;
    if (!child_run(&(Launch){&arguments, &environment, .log = log}, &status, error)) {
        return false;
    }
    AUTO_FREE char *tail = end_of_output(s);
    return status == 0 ||
           fail(error, "a build with -O0 --coverage failed or timed out; the output ends with:\n%s",
                tail);
}

static char *folder_for_prerequisites(const CoverageCommand *s) {
    return path_join(s->scratch, "prerequisites");
}

/* Runs a command, and credits what it executes. */
static bool measure(CoverageCommand *s, const char *name, const Words *arguments, size_t who,
                    int *status, Error *error) {
    AUTO_FREE char *prefix = path_join(s->scratch, "counters");
    AUTO_FREE char *log = path_join(s->scratch, "log");
    AUTO(words_free) Words environment = environment_for(s, prefix, who != SECOND_COMMAND);
    if (who != SECOND_COMMAND) {
        AUTO_FREE char *folder = folder_for_prerequisites(s);
        words_adopt(&environment, formatted("%s=%s", PREREQUISITE_COUNTS, folder));
    }
    print_line(stdout, "  %s", name);
    fflush(stdout);
    size_t found = 0;
    if (!child_run(&(Launch){arguments, &environment, .log = log}, status, error) ||
        !counters_collect(&s->coverage, &s->gcov, prefix, who, &found, error)) {
        return false;
    }
    if (found == 0) {
        note_no_counts(s, who);
    }
    return true;
}

/* A prerequisite's lines are its own. One that was not chosen is counted when it first runs. */
static bool credit_prerequisites(CoverageCommand *s, const Case *last, Error *error) {
    AUTO_FREE char *folder = folder_for_prerequisites(s);
    bool good = true;
    for (const Case *c = last->prerequisite; good && c != NULL; c = c->prerequisite) {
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
    remove_tree(folder);
    return good;
}

static bool measure_case(CoverageCommand *s, const Case *c, Error *error) {
    AUTO_FREE char *own = own_executable();
    AUTO_FREE char *start = command_for(option_text(s->options, OPT_PROGRAM, own), "run", c);
    AUTO_FREE char *options = repeating_arguments(s->options, c);
    AUTO_FREE char *command = formatted("%s%s", start, options);
    AUTO(words_free) Words arguments = {0};
    int status = 0;
    words_add(&s->coverage.cases, c->name);
    bool good = words_split(&arguments, command, error);
    options_forward(s->options, OPTION_LIST(OPT_JOBS), &arguments);
    words_add(&arguments, "--out");
    words_adopt(&arguments, path_join(s->scratch, "out"));
    if (s->builds != NULL) {
        words_add_all(&arguments, WORD_LIST("--builds", s->builds));
    }
    good = good && measure(s, c->name, &arguments, s->coverage.cases.count - 1, &status, error) &&
           credit_prerequisites(s, c, error);
    if (good && status != 0) {
        AUTO_FREE char *tail = end_of_output(s);
        print_line(stdout, "%s", tail);
        words_adopt(&s->coverage.failures, formatted("%s does not pass: %s", c->name, command));
    }
    return good;
}

bool measure_cases(CoverageCommand *s, Error *error) {
    const Collection *chosen = &s->request.collection;
    for (size_t i = 0; i < chosen->count; i++) {
        words_adopt(&s->measured, path_absolute(chosen->cases[i]->document.path));
    }
    bool good = s->builds == NULL || make_builds(s, error);
    for (size_t i = 0; good && i < chosen->count; i++) {
        good = measure_case(s, chosen->cases[i], error);
    }
    return good;
}

bool measure_second_command(CoverageCommand *s, Error *error) {
    const char *command = option_text(s->options, OPT_THEN, "none");
    AUTO(words_free) Words arguments = {0};
    int status = 0;
    if (same_text(command, "none")) {
        return true;
    }
    words_add_all(&arguments, WORD_LIST("/bin/sh", "-c", command));
    const bool good = measure(s, command, &arguments, SECOND_COMMAND, &status, error);
    check_build(&s->coverage);
    if (good && status != 0) {
        AUTO_FREE char *how = describe_status(status);
        AUTO_FREE char *tail = end_of_output(s);
        words_adopt(&s->coverage.failures,
                    formatted("the second command %s%s%s", how,
                              tail[0] != '\0' ? "; its output ends with:\n" : "", tail));
    }
    return good;
}
