/* index.html, in the order in which a reviewer needs it: the verdict, the findings, the failures,
 * the warnings, the passes closest to their bounds, what moved, every case, and what made the
 * results. It reads in full without its script. */
#include "reports/html_check.h"
#include "reports/markup.h"
#include "reports/page.h"
#include "reports/render.h"

#include <math.h>

enum { MOST_CLOSEST = 6, MOST_CHANGES = 200, OPEN_CHANGES = 10, OPEN_CHECKS = 3 };

static void add_link(Text *page, const char *case_name, const char *check_name) {
    AUTO_FREE char *anchor = check_anchor(case_name, check_name);
    markup(page, "<a href=\"#%s\">%s › %s</a>", anchor, case_name, check_name);
}

static void add_verdict(Text *page, const cJSON *results) {
    const Counts counts = count_all(results);
    const char *word = verdict_word(results);
    const cJSON *shard = json_get(results, "shard");
    size_t expected = 0;
    size_t carried = 0;
    JSON_EACH(entry, json_get(results, "cases")) {
        carried += json_flag(entry, "carried_over");
        JSON_EACH(check, json_get(entry, "checks")) {
            expected += !is_failure(check) && json_text(check, "expect_failure")[0] != '\0';
        }
    }
    const size_t cases = json_count(json_get(results, "cases"));
    markup(page, "<header class=\"%s\"><h1>%s</h1><p>%s in %zu case%s.",
           same_text(word, "PASSED")   ? "passed"
           : same_text(word, "FAILED") ? "failed"
                                       : "skipped",
           word, counts_line(counts).text, cases, cases == 1 ? "" : "s");
    const size_t numbers[] = {counts.error, expected, carried};
    const char *const leads[] = {"Could not be judged", "Expected failures",
                                 "Cases carried over from an earlier run"};
    for (size_t i = 0; i < 3; i++) {
        if (numbers[i] > 0) {
            markup(page, " %s: %zu.", leads[i], numbers[i]);
        }
    }
    if (shard != NULL) {
        markup(page, " This is only shard %zu of %zu.", json_size(shard, "index"),
               json_size(shard, "count"));
    }
    AUTO_FREE char *left_out = left_out_line(results);
    if (left_out[0] != '\0') {
        markup(page, " <b>%s</b>", left_out);
    }
    const size_t warnings = json_count(json_get(results, "warnings"));
    if (warnings > 0) {
        markup(page, " <a href=\"#warnings\">%zu warning%s</a>.", warnings,
               warnings == 1 ? "" : "s");
    }
    if (json_get(results, "baseline") != NULL) {
        AUTO_FREE char *changes = changes_line(results);
        markup(page, "</p><p><a href=\"#moved\">Against the baseline</a>: %s.", changes);
    }
    markup(page, "</p><p class=\"quiet\">machgate %s · commit %s · %s</p></header>\n",
           json_text(results, "version"), json_text(results, "commit"),
           json_text(results, "started"));
}

static void add_filter(Text *page, const cJSON *results) {
    AUTO(words_free) Words labels = {0};
    JSON_EACH(entry, json_get(results, "cases")) {
        JSON_EACH(label, json_get(entry, "labels")) {
            words_add_once(&labels, json_string(label));
        }
    }
    words_sort(&labels);
    text_add(page, "<div id=\"filter\" role=\"search\" hidden><label>Status <select "
                   "id=\"status\"><option value=\"\">any</option>"
                   "<option value=\"failed error\">failed or "
                   "error</option><option>failed</option><option>error</option>"
                   "<option>passed</option><option>skipped</option></select></label>"
                   "<label>Label <select id=\"label\"><option value=\"\">any</option>");
    for (size_t i = 0; i < labels.count; i++) {
        markup(page, "<option value=\"%s\">%s</option>", labels.items[i], labels.items[i]);
    }
    text_add(page, "</select></label><label>Text <input id=\"text\" type=\"search\"></label>"
                   "<button id=\"expand\" type=\"button\">Open all</button><output "
                   "id=\"shown\"></output></div>\n");
}

static void add_checks(Text *page, const cJSON *entry, bool failures) {
    JSON_EACH(check, json_get(entry, "checks")) {
        if (is_failure(check) == failures) {
            html_check(page, entry, check);
        }
    }
}

static void add_findings(Text *page, const cJSON *results) {
    const cJSON *findings = json_get(results, "findings");
    if (json_count(findings) == 0) {
        return;
    }
    text_add(page,
             "<section id=\"findings\" class=\"overview\"><h2>Findings</h2><table class=\"list\">");
    JSON_EACH(finding, findings) {
        const cJSON *checks = json_get(finding, "checks");
        markup(page, "<tr><td><p><b>%s</b></p>", json_text(finding, "text"));
        if (json_text(finding, "command")[0] != '\0') {
            markup(page, "<p class=\"quiet\">Repeat with <code>%s</code></p>",
                   json_text(finding, "command"));
        }
        markup(page, "<details class=\"runs\"%s><summary>%zu failed check%s</summary>",
               json_count(checks) <= OPEN_CHECKS ? " open" : "", json_count(checks),
               json_count(checks) == 1 ? "" : "s");
        JSON_EACH(item, checks) {
            text_add(page, "<p>");
            add_link(page, json_text(item, "case"), json_text(item, "check"));
            text_add(page, "</p>");
        }
        text_add(page, "</details></td></tr>\n");
    }
    text_add(page, "</table></section>\n");
}

static void add_failures(Text *page, const cJSON *results) {
    if (same_text(verdict_word(results), "FAILED")) {
        text_add(page, "<section id=\"failures\" class=\"group\"><h2>Failures</h2>\n");
        JSON_EACH(entry, json_get(results, "cases")) {
            add_checks(page, entry, true);
        }
        text_add(page, "</section>\n");
    }
}

static void add_warnings(Text *page, const cJSON *results) {
    if (json_count(json_get(results, "warnings")) == 0) {
        return;
    }
    text_add(page,
             "<section id=\"warnings\" class=\"overview\"><h2>Warnings</h2><p class=\"quiet\">"
             "A verdict may mean less than it seems. With --strict, each is a failure.</p>"
             "<table class=\"list\">");
    JSON_EACH(warning, json_get(results, "warnings")) {
        markup(
            page,
            "<tr><td><span class=\"badge skipped\">warning</span> <b>%s</b><p>%s</p></td></tr>\n",
            json_text(warning, "case"), json_text(warning, "text"));
    }
    text_add(page, "</table></section>\n");
}

static void add_closest(Text *page, const cJSON *results) {
    Located closest[MOST_CLOSEST];
    const size_t count = closest_passes(results, closest, MOST_CLOSEST);
    if (count == 0) {
        return;
    }
    text_add(page,
             "<section id=\"closest\" class=\"overview\"><h2>Passes closest to their bounds</h2>"
             "<p class=\"quiet\">The margin is the share of the allowed room that is left. At 0% a "
             "check is about to fail.</p>"
             "<table class=\"list\"><tr><th>margin</th><th>check</th></tr>");
    for (size_t i = 0; i < count; i++) {
        markup(page, "<tr><td class=\"value\">%s</td><td>",
               margin_text(json_number(closest[i].check, "margin")).text);
        add_link(page, json_text(closest[i].entry, "name"), json_text(closest[i].check, "name"));
        markup(page, "<small>%s</small></td></tr>\n", json_text(closest[i].check, "message"));
    }
    text_add(page, "</table></section>\n");
}

static void add_change_list(Text *page, const cJSON *changes, size_t kind) {
    const size_t count = json_count(changes);
    size_t shown = 0;
    markup(page,
           "<details class=\"changes\"%s><summary><b>%s</b> (%zu)</summary><table class=\"list\">",
           count <= OPEN_CHANGES || kind == 0 || weakens_the_gate(kind) ? " open" : "",
           CHANGE_HEADINGS[kind], count);
    for (const cJSON *change = json_first(changes); change != NULL && shown < MOST_CHANGES;
         change = change->next, shown++) {
        text_add(page, "<tr><td>");
        if (same_text(CHANGE_KEYS[kind], "removed")) {
            markup(page, "%s › %s", json_text(change, "case"), json_text(change, "check"));
        } else if (json_text(change, "check")[0] == '\0') {
            markup(page, "%s", json_text(change, "case"));
        } else {
            add_link(page, json_text(change, "case"), json_text(change, "check"));
        }
        markup(page, "<small>%s</small></td></tr>\n", json_text(change, "text"));
    }
    text_add(page, "</table>");
    if (shown < count) {
        markup(page, "<p class=\"quiet\">And %zu more, in results.json.</p>", count - shown);
    }
    text_add(page, "</details>\n");
}

static void add_changes(Text *page, const cJSON *results) {
    const cJSON *baseline = json_get(results, "baseline");
    if (baseline == NULL) {
        return;
    }
    AUTO_FREE char *line = changes_line(results);
    markup(page,
           "<section id=\"moved\" class=\"overview\"><h2>What moved</h2><p class=\"quiet\">Against "
           "commit %s of %s: %s.</p>",
           json_text(baseline, "commit"), json_text(baseline, "started"), line);
    for (size_t kind = 0; kind < CHANGE_KINDS; kind++) {
        if (json_count(json_get(baseline, CHANGE_KEYS[kind])) > 0) {
            add_change_list(page, json_get(baseline, CHANGE_KEYS[kind]), kind);
        }
    }
    text_add(page, "</section>\n");
}

static void add_runs(Text *page, const cJSON *entry) {
    const size_t count = json_count(json_get(entry, "runs"));
    if (count == 0) {
        return;
    }
    markup(page,
           "<details class=\"runs\"><summary>%zu solve%s, %.2f s</summary><table class=\"list\">",
           count, count == 1 ? "" : "s", json_number(entry, "seconds"));
    JSON_EACH(run, json_get(entry, "runs")) {
        markup(page, "<tr><td class=\"value\">%.3f s</td><td>%s %s <small>%s</small></td></tr>",
               json_number(run, "seconds"), json_text(run, "run"), json_text(run, "solve"),
               json_text(run, "folder"));
    }
    text_add(page, "</table></details>");
}

static void add_skipped_list(Text *rows, const cJSON *lines, const char *run) {
    JSON_EACH(line, lines) {
        markup(rows, "<tr><td>%s%s%s", run, run[0] != '\0' ? ": " : "", json_text(line, "file"));
        if (json_get(line, "more") != NULL) {
            markup(rows, "<small>and %zu more</small></td></tr>", json_size(line, "more"));
        } else {
            markup(rows, ":%zu<pre>%s</pre></td></tr>", json_size(line, "line"),
                   json_text(line, "text"));
        }
    }
}

/* Of a sweep, those of the first run that has any. */
static void add_skipped_lines(Text *page, const cJSON *entry) {
    AUTO(text_free) Text rows = {0};
    add_skipped_list(&rows, json_get(entry, "skipped_lines"), "");
    JSON_EACH(run, json_get(entry, "runs")) {
        add_skipped_list(&rows, rows.length == 0 ? json_get(run, "skipped_lines") : NULL,
                         json_text(run, "run"));
    }
    if (rows.length > 0) {
        text_add(page,
                 "<details class=\"runs\"><summary>Skipped lines</summary><table class=\"list\">");
        text_add(page, rows.data);
        text_add(page, "</table></details>");
    }
}

static void add_case(Text *page, const cJSON *entry) {
    text_add(page, "<section class=\"case group\"><h3>");
    html_badge(page, entry);
    markup(page, " %s%s</h3><p>%s</p><p class=\"quiet\">%s</p>", json_text(entry, "name"),
           json_flag(entry, "carried_over") ? " (carried over)" : "", json_text(entry, "title"),
           json_text(entry, "description"));
    JSON_EACH(check, json_get(entry, "checks")) {
        if (is_failure(check)) {
            text_add(page, "<p class=\"overview pointer\">");
            html_badge(page, check);
            text_add(page, " ");
            add_link(page, json_text(entry, "name"), json_text(check, "name"));
            text_add(page, "</p>");
        }
    }
    add_checks(page, entry, false);
    add_runs(page, entry);
    add_skipped_lines(page, entry);
    text_add(page, "</section>\n");
}

static void add_provenance(Text *page, const cJSON *results) {
    static const char *const KEYS[] = {"version", "commit", "started", "compiler"};
    text_add(page,
             "<section class=\"overview\"><h2>What made these results</h2><table class=\"list\">");
    for (size_t i = 0; i < sizeof KEYS / sizeof *KEYS; i++) {
        markup(page, "<tr><th>%s</th><td>%s</td></tr>", KEYS[i], json_text(results, KEYS[i]));
    }
    JSON_EACH(library, json_get(results, "libraries")) {
        markup(page, "<tr><th>%s</th><td>%s</td></tr>",
               library->string != NULL ? library->string : "", json_string(library));
    }
    markup(page, "<tr><th>wall time</th><td>%.1f s</td></tr></table></section>\n",
           fmax(0.0, json_number(results, "seconds")));
}

char *render_html(const cJSON *results) {
    Text page = {0};
    AUTO_FREE char *title =
        formatted("machgate: %s, %s", verdict_word(results), counts_line(count_all(results)).text);
    page_begin(&page, title);
    add_verdict(&page, results);
    add_filter(&page, results);
    add_findings(&page, results);
    add_failures(&page, results);
    add_warnings(&page, results);
    add_closest(&page, results);
    add_changes(&page, results);
    text_add(&page, "<section class=\"group\"><h2>Cases</h2>\n");
    JSON_EACH(entry, json_get(results, "cases")) {
        add_case(&page, entry);
    }
    text_add(&page, "</section>\n");
    add_provenance(&page, results);
    return page_end(&page);
}
