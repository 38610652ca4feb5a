/* `machgate coverage`. */
#include "harness/base/files.h"
#include "harness/base/git_changes.h"
#include "harness/base/paths.h"
#include "harness/builds/build_folder.h"
#include "harness/commands/case_builds.h"
#include "harness/commands/coverage_command.h"

#include <math.h>

static const char DEFAULT_FOLDER[] = "machgate-coverage";
static const char *const REPORTS[] = {"coverage.json", "summary.md", "index.html", NULL};
enum { JSON_REPORT, SUMMARY, PAGE };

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

/* The instrumented builds have the names of the ordinary ones, and so a folder of their own. */
static bool find_source(CoverageCommand *s, Error *error) {
    Arena *arena = &s->coverage.arena;
    AUTO(builds_free) Builds builds = builds_of_cases(&s->request.collection);
    s->coverage.kept_builds =
        arena_keep(arena, path_resolved(option_text(s->options, OPT_BUILDS, DEFAULT_BUILDS)));
    if (builds.count > 0) {
        AUTO_FREE char *folder = path_join(s->coverage.kept_builds, "coverage");
        s->builds = arena_keep(arena, path_resolved(folder));
    }
    s->coverage.root =
        arena_keep(arena, source_folder(s->options, &s->request.collection, &builds, error));
    return s->coverage.root != NULL;
}

static bool prepare(CoverageCommand *s, Error *error) {
    const char *source = option_text(s->options, OPT_SOURCE, ".");
    const char *folder = option_text(s->options, OPT_OUT, DEFAULT_FOLDER);
    withdraw_coverage(s->options);
    Arena *arena = &s->coverage.arena;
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
    if (!find_source(s, error)) {
        return false;
    }
    const char *since = option_text(s->options, OPT_SINCE, NULL);
    s->commit =
        since != NULL ? arena_keep(arena, git_commit_since(s->coverage.root, since, error)) : NULL;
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
    const bool good = measure_cases(s, error);
    if (good && share_of(&s->coverage, NULL, true).lines == 0) {
        return fail(
            error, "no line under %s was counted; %s", s->coverage.root,
            s->builds != NULL
                ? "the cases' builds get --coverage only if they find GCC or Clang on PATH, "
                  "so give any other compiler that flag yourself, and let the solver end normally"
                : "build the solver with --coverage, and let it end normally. For the "
                  "built-in solver, --program names such a machgate");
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
    words_free(&s.measured);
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
