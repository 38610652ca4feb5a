/* `machgate coverage`. Each case is a `run` of its own, so that its counters are apart. */
#include "harness/coverage/coverage.h"

#include "harness/base/files.h"
#include "harness/base/git_changes.h"
#include "harness/base/paths.h"
#include "harness/checks/verdict.h"
#include "harness/commands/request.h"
#include "reports/render/folder.h"

#include <math.h>

static const char DEFAULT_FOLDER[] = "machgate-coverage";
static const char *const REPORTS[] = {"coverage.json", "summary.md", "index.html", NULL};
enum { JSON_REPORT, SUMMARY, PAGE };

typedef struct {
    const Options *options;
    Request request;
    OutFolder out;
    Coverage coverage;
    Words gcov;
    const char *commit;
    const char *scratch;
} CoverageCommand;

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

/* Runs a command, and credits what it executes. */
static bool measure(CoverageCommand *s, const char *name, const Words *arguments, size_t who,
                    int *status, Error *error) {
    AUTO_FREE char *prefix = path_join(s->scratch, "counters");
    AUTO_FREE char *log = path_join(s->scratch, "log");
    AUTO(words_free) Words environment = {0};
    words_adopt(&environment, formatted("GCOV_PREFIX=%s", prefix));
    words_add(&environment, "GCOV_PREFIX_STRIP=0");
    print_line(stdout, "  %s", name);
    fflush(stdout);
    size_t found = 0;
    if (!child_run(&(Launch){arguments, &environment, .log = log}, status, error) ||
        !counters_collect(&s->coverage, &s->gcov, prefix, who, &found, error)) {
        return false;
    }
    if (*status != 0) {
        AUTO_FREE char *tail = read_tail(log, 3000);
        print_line(stdout, "%s", tail);
    }
    if (found == 0) {
        note_no_counts(s, who);
    }
    return true;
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
    good = good && measure(s, c->name, &arguments, s->coverage.cases.count - 1, &status, error);
    if (good && status != 0) {
        words_adopt(&s->coverage.failures, formatted("%s does not pass: %s", c->name, command));
    }
    return good;
}

static bool measure_second_command(CoverageCommand *s, Error *error) {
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
        words_adopt(&s->coverage.failures, formatted("the second command %s", how));
    }
    return good;
}

static bool retire(const OutFolder *out, Error *error) {
    lcov_retire(out->path);
    return out_remove(out, REPORTS, error);
}

void withdraw_coverage(const Options *options) {
    const char *folder = option_text(options, OPT_OUT, DEFAULT_FOLDER);
    AUTO(out_close) OutFolder out = {0};
    if (folder_has(folder, REPORTS[JSON_REPORT]) && out_open(&out, folder, IGNORED_ERROR)) {
        retire(&out, IGNORED_ERROR);
    }
}

static bool prepare(CoverageCommand *s, Error *error) {
    const char *source = option_text(s->options, OPT_SOURCE, ".");
    const char *folder = option_text(s->options, OPT_OUT, DEFAULT_FOLDER);
    withdraw_coverage(s->options);
    Arena *arena = &s->coverage.arena;
    s->coverage.root = arena_keep(arena, path_absolute(source));
    s->coverage.patterns = &s->options->values[OPT_FILES];
    if (folder_has(folder, "results.json")) {
        return fail(error, "%s has the reports of a run; give coverage a folder of its own",
                    folder);
    }
    if (!(is_folder(source) || fail(error, "--source %s: there is no such folder", source)) ||
        !words_split(&s->gcov, option_text(s->options, OPT_GCOV, "gcov"), error) ||
        !request_gather(s->options, TO_JUDGE, &s->request, error)) {
        return false;
    }
    if (print_problems(&s->request.collection) > 0) {
        return fail(error, "a case is invalid, so nothing was run");
    }
    const char *since = option_text(s->options, OPT_SINCE, NULL);
    s->commit = since != NULL ? arena_keep(arena, git_commit_since(source, since, error)) : NULL;
    if ((since != NULL && s->commit == NULL) || !out_open(&s->out, folder, error) ||
        !retire(&s->out, error)) {
        return false;
    }
    AUTO_FREE char *whole = path_absolute(folder);
    s->scratch = arena_keep(arena, path_join(whole, ".machgate-counters"));
    remove_tree(s->scratch);
    return make_folders(s->scratch, error);
}

/* A mistyped pattern would hide its files' changes. */
static bool patterns_match(const Coverage *coverage, Error *error) {
    for (size_t i = 0; i < coverage->patterns->count; i++) {
        bool matches = false;
        for (size_t f = 0; f < coverage->file_count; f++) {
            matches =
                matches || path_matches(coverage->patterns->items[i], coverage->files[f]->path);
        }
        if (!matches) {
            return fail(error,
                        "--files %s matches none of the files that have counters, such as %s",
                        coverage->patterns->items[i], coverage->files[0]->path);
        }
    }
    return true;
}

static bool measure_all(CoverageCommand *s, Error *error) {
    bool good = true;
    for (size_t i = 0; good && i < s->request.collection.count; i++) {
        good = measure_case(s, s->request.collection.cases[i], error);
    }
    if (good && share_of(&s->coverage, NULL, true).lines == 0) {
        return fail(error,
                    "no line under %s was counted; build the solver with --coverage, and let it "
                    "end normally. For the built-in solver, --program names such a machgate",
                    s->coverage.root);
    }
    check_build(&s->coverage);
    return good && patterns_match(&s->coverage, error) && measure_second_command(s, error) &&
           (s->commit == NULL || mark_changes(&s->coverage, s->commit, error));
}

static int publish(CoverageCommand *s, Error *error) {
    Error reason;
    const bool has_lcov = lcov_write(&s->coverage, s->out.path, s->scratch, &reason);
    if (!has_lcov) {
        words_add(&s->coverage.warnings, reason.text);
    }
    if (option_given(s->options, OPT_STRICT) && s->coverage.warnings.count > 0) {
        words_add(&s->coverage.failures, "with --strict, a warning is a failure");
    }
    const double floors[] = {option_number(s->options, OPT_MIN_LINES, NAN),
                             option_number(s->options, OPT_MIN_ALL_LINES, NAN)};
    AUTO_JSON cJSON *json =
        coverage_json(&s->coverage, option_text(s->options, OPT_SINCE, NULL), floors);
    AUTO_FREE char *summary = coverage_summary(json);
    AUTO_FREE char *page = coverage_page(&s->coverage, json, has_lcov);
    const char *folder = s->out.path;
    if (!out_write_json(folder, REPORTS[JSON_REPORT], json, error) ||
        !out_write_markup(folder, REPORTS[SUMMARY], summary, error) ||
        !out_write_markup(folder, REPORTS[PAGE], page, error)) {
        return REFUSED;
    }
    AUTO_FREE char *page_path = path_join(folder, REPORTS[PAGE]);
    print_line(stdout, "%s\nreport: %s", summary, page_path);
    return json_flag(json, "passed") ? 0 : EXIT_CHECK_FAILED;
}

int coverage_command(Options *options, Error *error) {
    CoverageCommand s = {options};
    const int code = prepare(&s, error) && measure_all(&s, error) ? publish(&s, error) : REFUSED;
    if (s.scratch != NULL) {
        remove_tree(s.scratch);
    }
    words_free(&s.gcov);
    coverage_free(&s.coverage);
    out_close(&s.out);
    request_free(&s.request);
    return code;
}

bool add_coverage_link(const Options *options, cJSON *results, Error *error) {
    if (!option_given(options, OPT_COVERAGE)) {
        return true;
    }
    AUTO_FREE char *folder = path_absolute(option_text(options, OPT_COVERAGE, ""));
    AUTO_FREE char *file = path_join(option_text(options, OPT_COVERAGE, ""), REPORTS[JSON_REPORT]);
    AUTO_FREE char *page = path_join(folder, REPORTS[PAGE]);
    AUTO_JSON cJSON *json = json_read(file, error);
    if (json == NULL || !json_format_known(json, file, COVERAGE_FORMAT, error) ||
        !make_folders(option_text(options, OPT_OUT, DEFAULT_OUT), error)) {
        return fail(error, "--coverage: %s", error->text);
    }
    AUTO_FREE char *out = path_absolute(option_text(options, OPT_OUT, DEFAULT_OUT));
    AUTO_FREE char *relative = path_relative(out, page);
    cJSON *link = json_put_object(results, "coverage");
    json_put_text(link, "page", relative);
    json_printf(link, "text", "%s%s", json_flag(json, "passed") ? "" : "FAILED; ",
                json_text(json, "text"));
    return true;
}
