#include "harness/commands/withdraw.h"

#include "harness/base/files.h"
#include "harness/commands/request.h"
#include "reports/render/folder.h"
#include "reports/results/results.h"

#include <stdlib.h>

/* Results that the request itself reads are the user's input, and stay. */
static void retire(const char *folder, bool with_results) {
    static const char *const VIEWS[] = {"index.html", "summary.md", "junit.xml", NULL};
    AUTO(out_close) OutFolder out = {0};
    Error ignored;
    const bool open = is_folder(folder) && out_open(&out, folder, &ignored);
    for (const char *const *name = VIEWS; open && !with_results && *name != NULL; name++) {
        out_remove(&out, *name, &ignored);
    }
    if (open && with_results) {
        out_retire(&out, &ignored);
    }
}

static bool has_results_of(const char *folder, const char *input) {
    char *paths[] = {path_absolute(input), path_absolute(folder), NULL};
    paths[2] = path_join(paths[1], "results.json");
    const bool same = same_text(paths[0], paths[1]) || same_text(paths[0], paths[2]);
    for (size_t i = 0; i < COUNT(paths); i++) {
        free(paths[i]);
    }
    return same;
}

static bool is_the_baseline(const Options *options, const char *folder) {
    return option_given(options, OPT_BASELINE) &&
           has_results_of(folder, option_text(options, OPT_BASELINE, ""));
}

/* Failures stay for --rerun-failed to find, since they cannot be taken for a pass. */
void withdraw_run(const Options *options) {
    const char *folder = option_text(options, OPT_OUT, DEFAULT_OUT);
    Error ignored;
    AUTO_JSON cJSON *earlier =
        option_given(options, OPT_RERUN_FAILED) ? results_read(folder, &ignored) : NULL;
    if (earlier == NULL || results_exit_code(earlier) == 0) {
        retire(folder, !is_the_baseline(options, folder));
    }
}

/* With no operand there was no merge, and the folder may hold the only results. */
void withdraw_report(const Options *options) {
    const char *folder = option_text(options, OPT_OUT, DEFAULT_OUT);
    bool spared = is_the_baseline(options, folder) ||
                  (options->operands.count == 0 && !option_given(options, OPT_OUT));
    for (size_t i = 0; i < options->operands.count; i++) {
        spared = spared || has_results_of(folder, options->operands.items[i]);
    }
    if (!spared) {
        retire(folder, true);
    }
}

void withdraw_compare(const Options *options) {
    const char *junit = option_text(options, OPT_JUNIT, NULL);
    Error ignored;
    if (junit != NULL) {
        out_remove_report(junit, &ignored);
    }
    if (option_given(options, OPT_OUT)) {
        retire(option_text(options, OPT_OUT, ""), true);
    }
}
