/* `machgate report`. */
#include "harness/commands/request.h"
#include "harness/commands/withdraw.h"
#include "reports/render/folder.h"
#include "reports/render/terminal.h"
#include "reports/results/warnings.h"
#include "reports/trend/trend.h"

static cJSON *read_merged(const Words *paths, Error *error) {
    AUTO_FREE cJSON **parts = NEW(cJSON *, paths->count);
    bool good = true;
    for (size_t i = 0; good && i < paths->count; i++) {
        parts[i] = results_read(paths->items[i], error);
        good = parts[i] != NULL;
    }
    cJSON *merged = good ? results_merge(parts, paths, error) : NULL;
    for (size_t i = 0; i < paths->count; i++) {
        cJSON_Delete(parts[i]);
    }
    return merged;
}

static bool add_context(const Options *options, cJSON *results, Error *error) {
    if (option_given(options, OPT_COVERAGE)) {
        cJSON *link = coverage_link(options, error);
        if (link == NULL) {
            return false;
        }
        json_put(results, "coverage", link);
    }
    return !option_given(options, OPT_RECORD) ||
           results_record(results, option_text(options, OPT_RECORD, ""), error);
}

int report_command(Options *options) {
    const char *folder = option_text(options, OPT_OUT, DEFAULT_OUT);
    Error error;
    AUTO(out_close) OutFolder out = {0};
    AUTO_JSON cJSON *results = read_merged(&options->operands, &error);
    AUTO_JSON cJSON *baseline = results != NULL && option_given(options, OPT_BASELINE)
                                    ? results_read(option_text(options, OPT_BASELINE, ""), &error)
                                    : NULL;
    const bool read = results != NULL &&
                      (baseline != NULL || !option_given(options, OPT_BASELINE)) &&
                      add_context(options, results, &error);
    if (read && option_given(options, OPT_STRICT)) {
        results_make_strict(results);
    }
    if (baseline != NULL) {
        results_compare(results, baseline);
    }
    if (!read) {
        withdraw_report(options);
    }
    if (!read || !out_open(&out, folder, &error) || !out_publish(&out, results, &error)) {
        return refuse(&error);
    }
    Screen screen = {stdout, option_given(options, OPT_VERBOSE)};
    JSON_EACH(entry, json_get(results, "cases")) {
        terminal_case(&screen, entry);
    }
    terminal_summary(&screen, results, folder);
    return results_exit_code(results);
}
