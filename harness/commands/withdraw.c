/* The reports that a refused request removes. */
#include "harness/base/files.h"
#include "harness/commands/request.h"
#include "reports/render/folder.h"

/* A results.json that the request itself reads is the user's input, and must stay. */
static void retire(const char *folder, Retired which) {
    AUTO(out_close) OutFolder out = {0};
    if (is_folder(folder) && out_open(&out, folder, IGNORED_ERROR)) {
        out_retire(&out, which, IGNORED_ERROR);
    }
}

/* Whether a path that results are read from is this folder, or its results.json. */
static bool has_results_of(const char *folder, const char *input) {
    AUTO_FREE char *read_from = path_absolute(input);
    AUTO_FREE char *out = path_absolute(folder);
    AUTO_FREE char *results = path_join(out, "results.json");
    return same_text(read_from, out) || same_text(read_from, results);
}

static bool is_the_baseline(const Options *options, const char *folder) {
    return option_given(options, OPT_BASELINE) &&
           has_results_of(folder, option_text(options, OPT_BASELINE, ""));
}

/* Failures stay for --rerun-failed to find, since they cannot be taken for a pass. */
void withdraw_run(const Options *options) {
    const char *folder = option_text(options, OPT_OUT, DEFAULT_OUT);
    AUTO_JSON cJSON *earlier =
        option_given(options, OPT_RERUN_FAILED) ? results_read(folder, IGNORED_ERROR) : NULL;
    if (earlier == NULL || results_exit_code(earlier) == 0) {
        retire(folder, is_the_baseline(options, folder) ? ALL_BUT_RESULTS : ALL_REPORTS);
    }
}

/* With no operand and no --out, the default folder may hold the results that the user meant to
 * name, so they stay. */
void withdraw_report(const Options *options) {
    const char *folder = option_text(options, OPT_OUT, DEFAULT_OUT);
    bool spared = is_the_baseline(options, folder) ||
                  (options->operands.count == 0 && !option_given(options, OPT_OUT));
    for (size_t i = 0; i < options->operands.count; i++) {
        spared = spared || has_results_of(folder, options->operands.items[i]);
    }
    if (!spared) {
        retire(folder, ALL_REPORTS);
    }
}

void withdraw_compare(const Options *options) {
    const char *junit = option_text(options, OPT_JUNIT, NULL);
    if (junit != NULL) {
        out_remove_report(junit, IGNORED_ERROR);
    }
    if (option_given(options, OPT_OUT)) {
        retire(option_text(options, OPT_OUT, ""), ALL_REPORTS);
    }
}
