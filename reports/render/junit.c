/* JUnit XML in the form that CI servers agree on: no nested suites, each pair of classname and name
 * once, the detail in the element's text as well as in its message, and times to the millisecond.
 */
#include "reports/render/markup.h"
#include "reports/render/render.h"
#include "reports/results/warnings.h"

#include <math.h>

static double seconds_of(const cJSON *item) {
    return fmin(1e9, fmax(0.0, json_number(item, "seconds")));
}

static void add_check(Text *xml, const cJSON *entry, const cJSON *check, double seconds) {
    const char *status = status_of(check);
    markup(xml, "    <testcase classname=\"%s\" name=\"%s\" time=\"%.3f\">\n",
           json_text(entry, "name"), json_text(check, "name"), seconds);
    if (is_failure(check)) {
        const char *element = same_text(status, "failed") ? "failure" : "error";
        AUTO_FREE char *details = failure_details(entry, check, 20);
        markup(xml, "      <%s type=\"%s\" message=\"%s\">%s</%s>\n", element,
               json_text(check, "kind"), json_text(check, "message"), details, element);
    } else if (same_text(status, "skipped")) {
        markup(xml, "      <skipped message=\"%s\"/>\n", json_text(check, "message"));
    } else {
        markup(xml, "      <system-out>%s%s</system-out>\n",
               json_flag(entry, "carried_over") ? "carried over: " : "",
               json_text(check, "message"));
    }
    text_add(xml, "    </testcase>\n");
}

static void add_warning(Text *xml, const char *text) {
    markup(xml, "    <system-err>warning: %s</system-err>\n", text);
}

static void add_case(Text *xml, const cJSON *results, const cJSON *entry) {
    const Counts counts = count_checks(entry);
    markup(xml,
           "  <testsuite name=\"%s\" tests=\"%zu\" failures=\"%zu\" errors=\"%zu\" skipped=\"%zu\" "
           "time=\"%.3f\" file=\"%s\">\n",
           json_text(entry, "name"), counts.total, counts.failed, counts.error, counts.skipped,
           seconds_of(entry), json_text(entry, "file"));
    markup(xml, "    <properties>\n      <property name=\"title\" value=\"%s\"/>\n",
           json_text(entry, "title"));
    JSON_EACH(label, json_get(entry, "labels")) {
        markup(xml, "      <property name=\"label\" value=\"%s\"/>\n", json_string(label));
    }
    text_add(xml, json_flag(entry, "carried_over")
                      ? "      <property name=\"carried_over\" value=\"true\"/>\n"
                      : "");
    text_add(xml, "    </properties>\n");
    JSON_EACH(check, json_get(entry, "checks")) { /* they share their runs, and so the time */
        add_check(xml, entry, check, seconds_of(entry) / (double)counts.total);
    }
    AUTO(words_free) Words warnings = warnings_of(results, json_text(entry, "name"));
    if (warnings.count > 0) {
        AUTO_FREE char *all = words_joined(&warnings, "\nwarning: ");
        add_warning(xml, all);
    }
    text_add(xml, "  </testsuite>\n");
}

/* A file that `compare` left out has a warning and no case. */
static void add_other_warnings(Text *xml, const cJSON *results) {
    AUTO(case_index_free) CaseIndex index = case_index(results);
    JSON_EACH(warning, json_get(results, "warnings")) {
        if (case_index_find(&index, json_text(warning, "case")) == NULL) {
            markup(xml, "  <testsuite name=\"%s\" tests=\"0\" failures=\"0\" errors=\"0\">\n",
                   json_text(warning, "case"));
            add_warning(xml, json_text(warning, "text"));
            text_add(xml, "  </testsuite>\n");
        }
    }
}

char *render_junit(const cJSON *results) {
    const Counts counts = count_all(results);
    Text xml = {0};
    markup(&xml,
           "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites name=\"machgate\" "
           "tests=\"%zu\" failures=\"%zu\" errors=\"%zu\" time=\"%.3f\">\n",
           counts.total, counts.failed, counts.error, seconds_of(results));
    JSON_EACH(entry, json_get(results, "cases")) {
        add_case(&xml, results, entry);
    }
    add_other_warnings(&xml, results);
    text_add(&xml, "</testsuites>\n");
    return text_take(&xml);
}
