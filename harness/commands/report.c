/* `machgate report`. */
#include "harness/commands/request.h"
#include "harness/diagnosis/findings.h"
#include "reports/baseline/baseline.h"
#include "reports/render/folder.h"
#include "reports/render/terminal.h"
#include "reports/results/warnings.h"
#include "reports/trend/trend.h"

static cJSON *read_merged(const Words *paths, Error *error) {
    AUTO_FREE cJSON **parts = NEW(cJSON *, paths->count);
    AUTO_JSON cJSON *owner = cJSON_CreateArray();
    for (size_t i = 0; i < paths->count; i++) {
        parts[i] = results_read(paths->items[i], error);
        if (parts[i] == NULL) {
            return NULL;
        }
        json_put(owner, NULL, parts[i]);
    }
    return results_merge(parts, paths, error);
}

/* Adds what the options ask for. The baseline is read first, so that a request that is refused adds
 * nothing to the record. */
static bool add_context(const Options *options, cJSON *results, Error *error) {
    const char *baseline_path = option_text(options, OPT_BASELINE, NULL);
    AUTO_JSON cJSON *baseline = baseline_path != NULL ? results_read(baseline_path, error) : NULL;
    if ((baseline_path != NULL && baseline == NULL) ||
        !add_coverage_link(options, results, error)) {
        return false;
    }
    if (option_given(options, OPT_RECORD) &&
        !results_record(results, option_text(options, OPT_RECORD, ""), error)) {
        return false;
    }
    if (option_given(options, OPT_STRICT)) {
        results_make_strict(results);
    }
    if (baseline != NULL) {
        results_compare(results, baseline);
    }
    return true;
}

int report_command(Options *options, Error *error) {
    const char *folder = option_text(options, OPT_OUT, DEFAULT_OUT);
    AUTO_JSON cJSON *results = read_merged(&options->operands, error);
    if (results == NULL || !add_context(options, results, error)) {
        withdraw_report(options);
        return REFUSED;
    }
    results_settle(results);
    AUTO(out_close) OutFolder out = {0};
    if (!out_open(&out, folder, error) || !out_publish(&out, results, error)) {
        return REFUSED;
    }
    Screen screen = {stdout, option_given(options, OPT_VERBOSE)};
    JSON_EACH(entry, json_get(results, "cases")) {
        terminal_case(&screen, entry);
    }
    terminal_summary(&screen, results, folder);
    return results_exit_code(results);
}
