/* `machgate compare`. */
#include "harness/base/files.h"
#include "harness/commands/commands.h"
#include "harness/comparing/paths.h"
#include "harness/diagnosis/findings.h"
#include "harness/running/provenance.h"
#include "reports/render/folder.h"
#include "reports/render/render.h"
#include "reports/render/terminal.h"
#include "reports/results/warnings.h"

#include <stdlib.h>
#include <string.h>

static bool read_choice(const Options *options, Choice *choice, Error *error) {
    const char *header = option_text(options, OPT_HEADER, "0");
    *choice = (Choice){
        .tolerance = {option_number(options, OPT_ATOL, 0.0), option_number(options, OPT_RTOL, 0.0),
                      option_number(options, OPT_PEAK_RTOL, 0.0)},
        .in_order = option_given(options, OPT_IN_ORDER),
        .timed = option_given(options, OPT_TIME),
        .time = option_number(options, OPT_TIME, 0.0),
        .hints = {.header = (size_t)strtod(header, NULL), .no_header = same_text(header, "none")}};
    for (const char *at = option_text(options, OPT_POSITION, ""); *at != '\0'; at += *at == ',') {
        words_adopt(&choice->positions, formatted("%.*s", (int)strcspn(at, ","), at));
        at += strcspn(at, ",");
    }
    for (size_t i = 0; i < options->values[OPT_FIELD].count; i++) {
        patterns_add(&choice->only, options->values[OPT_FIELD].items[i]);
    }
    for (size_t i = 0; i < options->values[OPT_IGNORE].count; i++) {
        patterns_add(&choice->ignored, options->values[OPT_IGNORE].items[i]);
    }
    bool good = !(choice->in_order && choice->positions.count > 0) ||
                fail(error, "rows are matched by --position or else --in-order; give one of them");
    for (size_t i = 0; good && i < options->values[OPT_TOLERANCE].count; i++) {
        good = choice_add_tolerance(choice, options->values[OPT_TOLERANCE].items[i], error);
    }
    choice_expect_names(choice);
    return good;
}

static bool write_junit(const char *path, const cJSON *results, Error *error) {
    AUTO_FREE char *xml = render_junit(results);
    AUTO_FREE char *folder = path_folder(path);
    return make_folders(folder, error) && out_write_markup(folder, path_name(path), xml, error);
}

int compare_command(Options *options, Error *error) {
    const char *junit = option_text(options, OPT_JUNIT, NULL);
    const char *folder = option_text(options, OPT_OUT, NULL);
    AUTO_JSON cJSON *results = results_create();
    if (folder != NULL) {
        provenance_add(results, ".");
    }
    json_put_array(results, "cases");
    AUTO(out_close) OutFolder out = {0};
    AUTO(choice_free) Choice choice = {0};
    bool good = (folder == NULL ||
                 (out_open(&out, folder, error) && out_retire(&out, ALL_REPORTS, error))) &&
                (junit == NULL || out_remove_report(junit, error));
    good = good && read_choice(options, &choice, error) &&
           compare_paths(&choice, options->operands.items[0], options->operands.items[1], results,
                         error);
    if (option_given(options, OPT_STRICT)) {
        results_make_strict(results);
    }
    results_settle(results);
    good = good && (folder == NULL || out_publish(&out, results, error)) &&
           (junit == NULL || write_junit(junit, results, error));
    if (!good) {
        return REFUSED;
    }
    terminal_summary(&(Screen){stdout, true}, results, folder);
    return results_exit_code(results);
}
