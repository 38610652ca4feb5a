/* trend.html, from trend.json alone. */
#include "reports/render/figure.h"
#include "reports/render/markup.h"
#include "reports/render/render.h"
#include "reports/trend/trend.h"

enum { MOST_ROWS = 50, OPEN_COMMITS = 3 };

/* The items from `first` up to `end`, which may be NULL. */
static void add_items(Text *page, Shapes *shapes, const cJSON *first, const cJSON *end) {
    size_t count = 0;
    text_add(page, "<div class=\"figures\">");
    for (const cJSON *item = first; item != end; item = item->next) {
        if (json_get(item, "figure") != NULL) {
            text_add(page, "<div class=\"captioned\">");
            html_figure(page, shapes, json_get(item, "figure"));
            markup(page, "<p>%s%s%s</p></div>", json_get(item, "text") != NULL ? "It " : "",
                   json_text(item, "text"), json_get(item, "text") != NULL ? "." : "");
        }
    }
    text_add(page, "</div><table class=\"list\">");
    for (const cJSON *item = first; item != end; item = item->next) {
        if (json_get(item, "figure") == NULL && count++ < MOST_ROWS) {
            markup(page, "<tr><td>%s<small>%s</small></td></tr>\n", json_text(item, "name"),
                   json_text(item, "text"));
        }
    }
    text_add(page, "</table>");
    if (count > MOST_ROWS) {
        markup(page, "<p class=\"quiet\">And %zu more, in trend.json.</p>", count - MOST_ROWS);
    }
}

static void add_list(Text *page, Shapes *shapes, const cJSON *trend, const char *key,
                     const char *heading) {
    if (json_count(json_get(trend, key)) > 0) {
        markup(page, "<section id=\"%s\"><h2>%s</h2>\n", key, heading);
        add_items(page, shapes, json_first(json_get(trend, key)), NULL);
        text_add(page, "</section>\n");
    }
}

static void add_steps(Text *page, Shapes *shapes, const cJSON *trend) {
    const cJSON *first = json_first(json_get(trend, "steps"));
    if (first == NULL) {
        return;
    }
    text_add(page, "<section id=\"steps\"><h2>Commits at which values stepped</h2>\n");
    for (size_t shown = 0; first != NULL; shown++) {
        const cJSON *commit =
            cJSON_GetArrayItem(json_get(trend, "commits"), (int)json_size(first, "index"));
        const cJSON *end = first;
        size_t count = 0;
        for (; end != NULL && json_size(end, "index") == json_size(first, "index");
             end = end->next) {
            count++;
        }
        markup(page,
               "<details class=\"fold commit\"%s><summary><b>%s</b> %s: %zu value%s</summary>",
               shown < OPEN_COMMITS ? " open" : "", short_commit(json_text(first, "commit")).text,
               json_text(commit, "time"), count, plural(count));
        markup(page,
               "<p class=\"quiet\">The commit is <code>%s</code>, and the one recorded before it "
               "<code>%s</code>.</p>",
               json_text(first, "commit"), json_text(first, "since"));
        add_items(page, shapes, first, end);
        text_add(page, "</details>\n");
        first = end;
    }
    text_add(page, "</section>\n");
}

static void add_times(Text *page, Shapes *shapes, const cJSON *trend) {
    text_add(
        page,
        "<section id=\"times\"><h2>The time of each case</h2><p class=\"quiet\">The sum over its "
        "runs, on whichever machine ran them. Nothing is judged by it.</p>\n");
    JSON_EACH(entry, json_get(trend, "cases")) {
        markup(page,
               "<details class=\"case\"><summary><b>%s</b> <span class=\"message\">%.2f s, and at "
               "first %.2f s</span></summary>",
               json_text(entry, "name"), json_number(entry, "seconds"),
               json_number(entry, "first_seconds"));
        html_figure(page, shapes, json_get(entry, "figure"));
        text_add(page, "</details>\n");
    }
    text_add(page, "</section>\n");
}

char *render_trend(const cJSON *trend) {
    AUTO_FREE char *line = trend_line(trend);
    const bool moved =
        json_count(json_get(trend, "steps")) + json_count(json_get(trend, "drifts")) > 0;
    AUTO(shapes_free) Shapes shapes = {0};
    Text page = {0};
    page_begin(&page, "machgate: trend");
    markup(&page, "<header class=\"%s\"><h1>Trend</h1><p>%s</p>",
           moved || json_size(trend, "steady") == 0 ? "skipped" : "passed", line);
    JSON_EACH(warning, json_get(trend, "warnings")) {
        markup(&page, "<p><span class=\"badge skipped\">warning</span> %s</p>",
               json_string(warning));
    }
    text_add(&page, "</header>\n");
    add_list(&page, &shapes, trend, "drifts", "Values that drift towards their bounds");
    add_steps(&page, &shapes, trend);
    add_list(&page, &shapes, trend, "chosen", "Chosen values that neither stepped nor drifted");
    add_times(&page, &shapes, trend);
    return page_end(&page);
}
