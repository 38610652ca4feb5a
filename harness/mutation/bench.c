#include "harness/mutation/bench.h"

#include "harness/base/files.h"
#include "harness/base/process.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/inotify.h>
#include <unistd.h>

bool bench_open(Bench *bench, Campaign *campaign, size_t number, Error *error) {
    AUTO_FREE char *folder = formatted("%s/%zu", campaign->scratch, number);
    /* The copy has the source's own name, from which cases at its top take theirs. */
    *bench = (Bench){
        .campaign = campaign,
        .copy = formatted("%s/source/%s", folder, path_name(campaign->tree->root)),
        .log = path_join(folder, "log"),
        .results = path_join(folder, "mutant"),
        .unchanged_results = path_join(folder, "unchanged"),
        .pace = path_join(folder, "pace.json"),
        .timeouts =
            {[BUILD] = INFINITY, [CASE_BUILDS] = INFINITY, [CASES] = INFINITY, [THEN] = INFINITY},
        .watcher = inotify_init1(IN_CLOEXEC)};
    bench->builds = path_join(bench->copy, ".machgate-builds");
    return bench->watcher >= 0 ||
           fail(error,
                "cannot watch which files a build reads: %s; lower -j, or raise "
                "fs.inotify.max_user_instances",
                strerror(errno));
}

void bench_close(Bench *bench) {
    close(bench->watcher);
    free(bench->unchanged_results);
    free(bench->pace);
    free(bench->results);
    free(bench->log);
    free(bench->builds);
    free(bench->copy);
}

static void add_redirected(const Bench *bench, Words *words, const char *text) {
    words_adopt(words, tree_redirect(bench->campaign->tree, text, bench->copy));
}

static Words environment_of(const Bench *bench) {
    Words environment = {0};
    words_adopt(&environment, formatted("MACHGATE_SOURCE=%s", bench->copy));
    words_adopt(&environment, formatted("PWD=%s", bench->copy));
    /* A program that was built with --coverage elsewhere would add to the counts there. */
    words_adopt(&environment, formatted("GCOV_PREFIX=%s.counts", bench->log));
    /* Python's cache cannot see two edits in one second. */
    words_add(&environment, "PYTHONDONTWRITEBYTECODE=1");
    const size_t own = environment.count;
    for (char *const *variable = environ; *variable != NULL; variable++) {
        bool is_own = false;
        for (size_t i = 0; i < own; i++) {
            is_own |= strncmp(environment.items[i], *variable, strcspn(*variable, "=") + 1) == 0;
        }
        if (!is_own) {
            add_redirected(bench, &environment, *variable);
        }
    }
    return environment;
}

/* A case outside the tree names the user's own source, in whose place its build takes the copy. */
static void add_choice_of_cases(const Bench *bench, const Words *choice, Words *arguments) {
    const Campaign *campaign = bench->campaign;
    if (campaign->case_builds != NULL) {
        words_add_all(arguments, WORD_LIST("--builds", bench->builds, "--replace-source",
                                           campaign->tree->root, "--replace-source", bench->copy));
    }
    for (size_t i = 0; i < choice->count; i++) {
        add_redirected(bench, arguments, choice->items[i]);
    }
}

/* The start of a `run`, whose earlier results are removed. */
static Words command_of_run(const Bench *bench, const char *results) {
    remove_tree(results);
    Words arguments = {0};
    words_adopt(&arguments, path_join(bench->copy, bench->campaign->program));
    words_add_all(&arguments, WORD_LIST("run", "-j", "1", "--out", results));
    return arguments;
}

static Words command_of(const Bench *bench, Phase phase) {
    const Campaign *campaign = bench->campaign;
    Words arguments = {0};
    if (phase == BUILD || phase == THEN) {
        words_add_all(&arguments, WORD_LIST("sh", "-c"));
        add_redirected(bench, &arguments, phase == BUILD ? campaign->build : campaign->then);
        return arguments;
    }
    if (phase == CASES) {
        arguments = command_of_run(bench, bench->unchanged_results);
    } else {
        words_adopt(&arguments, own_executable());
        words_add_all(&arguments, WORD_LIST("make-builds", "-j", "1"));
    }
    add_choice_of_cases(bench, &campaign->arguments, &arguments);
    return arguments;
}

static bool run_in_copy(Bench *bench, Phase phase, const Words *arguments, Error *error) {
    bench->timed_out = false;
    AUTO(words_free) Words environment = environment_of(bench);
    const Launch launch = {.arguments = arguments,
                           .environment = &environment,
                           .folder = bench->copy,
                           .log = bench->log,
                           .own_group = true};
    Child child;
    unlink(bench->log);
    if (!child_start(&launch, &child, error)) {
        return false;
    }
    while (!bench->timed_out && await_event(0.2) == 0) {
        bench->seconds[phase] = clock_seconds() - child.started;
        if (child_ended(&child, &bench->status)) {
            return true;
        }
        bench->timed_out = bench->seconds[phase] > bench->timeouts[phase];
    }
    child_warn(&child);
    child_stop(&child);
    bench->status = -1;
    bench->campaign->interrupted = !bench->timed_out;
    return bench->timed_out || fail(error, "interrupted");
}

bool bench_run(Bench *bench, Phase phase, Error *error) {
    if ((phase == BUILD && bench->campaign->build == NULL) ||
        (phase == CASE_BUILDS && bench->campaign->case_builds == NULL)) {
        bench->status = 0;
        bench->timed_out = false;
        return true;
    }
    AUTO(words_free) Words arguments = command_of(bench, phase);
    return run_in_copy(bench, phase, &arguments, error);
}

bool bench_run_some_cases(Bench *bench, const Words *choice, Error *error) {
    AUTO(words_free) Words arguments = command_of_run(bench, bench->results);
    words_add_all(&arguments, WORD_LIST("--pace", bench->pace));
    if (bench->mutant == NULL || !runs_every_case(bench->campaign, bench->mutant)) {
        words_add(&arguments, "--fail-fast");
    }
    add_choice_of_cases(bench, choice, &arguments);
    return run_in_copy(bench, CASES, &arguments, error);
}

/* The kernel drops a one-shot watch when its file is opened, so no event has to be read: a watch
 * that cannot be removed afterwards has fired. Two names of one file share their watch. */
bool bench_run_watching(Bench *bench, Phase phase, const Words *files, Words *opened,
                        Error *error) {
    AUTO_FREE int *watches = NEW(int, files->count);
    for (size_t i = 0; i < files->count; i++) {
        AUTO_FREE char *path = path_join(bench->copy, files->items[i]);
        watches[i] = inotify_add_watch(bench->watcher, path, IN_OPEN | IN_ONESHOT);
        if (watches[i] < 0 && errno != ENOENT) {
            return fail(error,
                        "%s: cannot watch whether it is read: %s; see "
                        "fs.inotify.max_user_watches",
                        path, strerror(errno));
        }
    }
    const bool ran = bench_run(bench, phase, error);
    AUTO_FREE bool *fired = NEW(bool, files->count);
    for (size_t i = 0; i < files->count; i++) {
        size_t first = 0;
        while (watches[first] != watches[i]) {
            first++;
        }
        fired[i] = first < i ? fired[first]
                             : watches[i] >= 0 && inotify_rm_watch(bench->watcher, watches[i]) != 0;
        if (fired[i]) {
            words_add(opened, files->items[i]);
        }
    }
    words_sort(opened);
    return ran;
}

bool bench_declines(const Bench *bench) {
    enum { EXIT_NOT_TESTED = 125 };
    return WIFEXITED(bench->status) && WEXITSTATUS(bench->status) == EXIT_NOT_TESTED;
}

bool bench_fail(const Bench *bench, const char *reason, Error *error) {
    AUTO_FREE char *tail = read_tail(bench->log, 2500);
    return fail(error, "%s; the output ends with:\n%s", reason, tail);
}
