#include "harness/commands/withdraw.h"

#include "harness/commands/request.h"
#include "reports/base/files.h"
#include "reports/folder.h"
#include "reports/results.h"

#include <stdlib.h>

static void retire(const char *folder) {
    OutFolder out = {0};
    Error ignored;
    if (is_folder(folder) && out_open(&out, folder, &ignored)) {
        out_retire(&out, &ignored);
    }
    out_close(&out);
}

/* Failures stay for --rerun-failed to find, since they cannot be taken for a pass. */
void withdraw_run(const Options *options) {
    const char *folder = option_text(options, OPT_OUT, DEFAULT_OUT);
    Error ignored;
    cJSON *earlier =
        option_given(options, OPT_RERUN_FAILED) ? results_read(folder, &ignored) : NULL;
    if (earlier == NULL || results_exit_code(earlier) == 0) {
        retire(folder);
    }
    cJSON_Delete(earlier);
}

static bool is_an_input(const Options *options, const char *folder) {
    char *real = path_absolute(folder);
    char *file = path_join(real, "results.json");
    bool found = false;
    for (size_t i = 0; i <= options->operands.count; i++) {
        char *input =
            path_absolute(i < options->operands.count ? options->operands.items[i]
                                                      : option_text(options, OPT_BASELINE, "/"));
        found = found || same_text(input, real) || same_text(input, file);
        free(input);
    }
    free(file);
    free(real);
    return found;
}

/* With no operand there was no merge, and the folder may hold the only results. */
void withdraw_report(const Options *options) {
    const char *folder = option_text(options, OPT_OUT, DEFAULT_OUT);
    const bool aimed = options->operands.count > 0 || option_given(options, OPT_OUT);
    if (aimed && !is_an_input(options, folder)) {
        retire(folder);
    }
}

void withdraw_compare(const Options *options) {
    const char *junit = option_text(options, OPT_JUNIT, NULL);
    Error ignored;
    if (junit != NULL) {
        out_remove_report(junit, &ignored);
    }
    if (option_given(options, OPT_OUT)) {
        retire(option_text(options, OPT_OUT, ""));
    }
}
