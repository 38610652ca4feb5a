/* index.html, in the order in which a reviewer needs it: the verdict, the findings with their
 * failures, the warnings, what moved, the passes closest to their bounds, every case, and what made
 * the results. All that is long is folded. It reads in full without its script. */
#include "reports/render/html_parts.h"
#include "reports/render/markup.h"
#include "reports/render/render.h"
#include "reports/render/review.h"

#include <math.h>

enum { MOST_CLOSEST = 5, OPEN_ROWS = 3 };

/* The first check leads the finding, so it is open when the fold is. */
static void add_finding(Text *page, Shapes *shapes, const CaseIndex *index, const cJSON *finding) {
    const cJSON *checks = json_get(finding, "checks");
    markup(page, "<div class=\"finding group\"><p class=\"says\"><b>%s</b></p>",
           json_text(finding, "text"));
    html_command(page, json_text(finding, "command"), finding_is_shrunk(index, finding));
    markup(page,
           "<details class=\"fold\"><summary><span class=\"count\">%zu</span> failed "
           "check%s</summary>\n",
           json_count(checks), plural(json_count(checks)));
    JSON_EACH(item, checks) {
        const Located failure = finding_check(index, item);
        if (failure.check != NULL) {
            html_check(page, shapes, failure, item == checks->child);
        }
    }
    text_add(page, "</details></div>\n");
}

static void add_findings(Text *page, Shapes *shapes, const cJSON *results) {
    const cJSON *findings = json_get(results, "findings");
    if (json_count(findings) == 0) {
        return;
    }
    AUTO(case_index_free) CaseIndex index = case_index(results);
    text_add(page, "<section id=\"findings\" class=\"group\"><h2>Findings</h2>\n");
    JSON_EACH(finding, findings) {
        add_finding(page, shapes, &index, finding);
    }
    text_add(page, "</section>\n");
}

static void add_warnings(Text *page, const cJSON *results) {
    const size_t count = json_count(json_get(results, "warnings"));
    if (count == 0) {
        return;
    }
    markup(page,
           "<section id=\"warnings\"><h2>Warnings</h2><details class=\"fold\"%s>"
           "<summary>%zu warning%s: a verdict may mean less than it seems. With --strict, each is "
           "a failure.</summary><table class=\"list\">",
           count <= OPEN_ROWS ? " open" : "", count, plural(count));
    JSON_EACH(warning, json_get(results, "warnings")) {
        markup(page,
               "<tr><td><span class=\"badge skipped\">warning</span> <b>%s</b>"
               "<p>%s</p></td></tr>\n",
               json_text(warning, "case"), json_text(warning, "text"));
    }
    text_add(page, "</table></details></section>\n");
}

static void add_closest(Text *page, const cJSON *results) {
    Located closest[MOST_CLOSEST];
    const size_t count = closest_passes(results, closest, MOST_CLOSEST);
    if (count == 0) {
        return;
    }
    text_add(page,
             "<section id=\"closest\" class=\"overview\"><h2>Passes closest to their bounds</h2>"
             "<p class=\"quiet\">The margin is the share of the allowed room that is left. At 0 a "
             "check is about to fail.</p>"
             "<table class=\"list\"><tr><th>margin</th><th>check</th></tr>");
    for (size_t i = 0; i < count; i++) {
        markup(page, "<tr><td class=\"value\">%s</td><td>",
               margin_text(json_number(closest[i].check, "margin")).text);
        html_link(page, json_text(closest[i].entry, "name"), json_text(closest[i].check, "name"));
        markup(page, "<small>%s</small></td></tr>\n", json_text(closest[i].check, "message"));
    }
    text_add(page, "</table></section>\n");
}

static void add_provenance(Text *page, const cJSON *results) {
    static const char *const KEYS[] = {"version", "commit", "started", "compiler"};
    text_add(page,
             "<section class=\"overview\"><h2>What made these results</h2><table class=\"list\">");
    for (size_t i = 0; i < COUNT(KEYS); i++) {
        markup(page, "<tr><th>%s</th><td>%s</td></tr>", KEYS[i], json_text(results, KEYS[i]));
    }
    JSON_EACH(library, json_get(results, "libraries")) {
        markup(page, "<tr><th>%s</th><td>%s</td></tr>", member_name(library), json_string(library));
    }
    markup(page, "<tr><th>wall time</th><td>%.1f s</td></tr></table></section>\n",
           fmax(0.0, json_number(results, "seconds")));
}

char *render_html(const cJSON *results) {
    Text page = {0};
    AUTO(shapes_free) Shapes shapes = {0};
    const Counts counts = count_all(results);
    AUTO_FREE char *verdict = marked_verdict(results, counts);
    AUTO_FREE char *title = formatted("machgate: %s; %s", verdict, counts_line(counts).text);
    page_begin(&page, title);
    svg_colour_scales(&page);
    html_header(&page, results, counts);
    add_findings(&page, &shapes, results);
    add_warnings(&page, results);
    html_changes(&page, results);
    html_trend_news(&page, results);
    add_closest(&page, results);
    html_cases(&page, &shapes, results);
    add_provenance(&page, results);
    return page_end(&page);
}
