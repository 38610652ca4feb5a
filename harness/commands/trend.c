/* `machgate trend`. */
#include "reports/trend/trend.h"

#include "harness/base/files.h"
#include "harness/commands/request.h"
#include "reports/render/folder.h"
#include "reports/render/render.h"

enum { MOST_LINES = 8 };

static void print_list(const cJSON *list, bool with_commit) {
    size_t count = 0;
    JSON_EACH(item, list) {
        if (count++ < MOST_LINES) {
            print_line(stdout, "%s%s%s %s",
                       with_commit ? short_commit(json_text(item, "commit")).text : "",
                       with_commit ? ": " : "", json_text(item, "name"), json_text(item, "text"));
        }
    }
    if (count > MOST_LINES) {
        print_line(stdout, "and %zu more", count - MOST_LINES);
    }
}

int trend_command(Options *options, Error *error) {
    const char *path = options->operands.items[0];
    const char *folder = option_text(options, OPT_OUT, DEFAULT_OUT);
    AUTO_FREE char *page_path = path_join(folder, "trend.html");
    AUTO(record_free) Record record = {0};
    AUTO(out_close) OutFolder out = {0};
    if (!record_read(path, SIZE_MAX, &record, error)) {
        return REFUSED;
    }
    if (record.commits.count == 0) {
        return refusal(
            error, "%s: it has no whole line of a record; `machgate run --record FILE` writes one",
            path);
    }
    AUTO_JSON cJSON *trend = trend_of(&record, &options->values[OPT_MATCH]);
    const size_t matches = json_count(json_get(trend, "drifts")) + json_size(trend, "stepped") +
                           json_size(trend, "steady") + json_size(trend, "once");
    if (option_given(options, OPT_MATCH) && matches == 0) {
        return refusal(error, "--match: no id in %s has that text", path);
    }
    AUTO_FREE char *page = render_trend(trend);
    AUTO_FREE char *line = trend_line(trend);
    if (!out_open(&out, folder, error) || !out_write_markup(folder, "trend.html", page, error) ||
        !out_write_json(folder, "trend.json", trend, error)) {
        return REFUSED;
    }
    for (size_t i = 0; i < record.warnings.count; i++) {
        print_line(stdout, "warning: %s", record.warnings.items[i]);
    }
    print_list(json_get(trend, "drifts"), false);
    print_list(json_get(trend, "steps"), true);
    print_line(stdout, "report: %s", page_path);
    print_line(stdout, "%s", line);
    return 0;
}
