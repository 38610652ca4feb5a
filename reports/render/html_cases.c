/* Every case in index.html, folded to a line. */
#include "reports/render/html_parts.h"
#include "reports/render/markup.h"
#include "reports/render/render.h"

static void add_runs(Text *page, const cJSON *entry) {
    const size_t count = json_count(json_get(entry, "runs"));
    if (count == 0) {
        return;
    }
    markup(page,
           "<details class=\"runs\"><summary>%zu solve%s, %.2f s</summary><table class=\"list\">",
           count, plural(count), json_number(entry, "seconds"));
    JSON_EACH(run, json_get(entry, "runs")) {
        markup(page, "<tr><td class=value>%.3f s<td>%s %s", json_number(run, "seconds"),
               json_text(run, "run"), json_text(run, "solve"));
        if (json_text(run, "folder")[0] != '\0') {
            markup(page, "<small>%s</small>", json_text(run, "folder"));
        }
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

/* The lines of input that were not read. Of a sweep, only the first run that has any is shown. */
static void add_skipped_lines(Text *page, const cJSON *entry) {
    AUTO(text_free) Text rows = {0};
    add_skipped_list(&rows, json_get(entry, "skipped_lines"), "");
    JSON_EACH(run, json_get(entry, "runs")) {
        if (rows.length == 0) {
            add_skipped_list(&rows, json_get(run, "skipped_lines"), json_text(run, "run"));
        }
    }
    if (rows.length > 0) {
        text_printf(page,
                    "<details class=\"runs\"><summary>Skipped lines</summary>"
                    "<table class=\"list\">%s</table></details>",
                    rows.data);
    }
}

/* A failure stands under its finding, and has only a link here. */
static void add_case(Text *page, Shapes *shapes, const cJSON *entry) {
    AUTO_FREE char *counts = counts_in_full(count_checks(entry));
    text_add(page, "<details class=\"case fold group\"><summary>");
    html_badge(page, entry);
    markup(page,
           " <b>%s</b>%s <span class=\"message\"><span class=\"tally\">%s</span>. <span "
           "class=\"title\">%s</span></span></summary>"
           "<p class=\"quiet\">%s</p>",
           json_text(entry, "name"), json_flag(entry, "carried_over") ? " (carried over)" : "",
           counts, json_text(entry, "title"), json_text(entry, "description"));
    JSON_EACH(check, json_get(entry, "checks")) {
        if (is_failure(check)) {
            text_add(page, "<p class=\"overview pointer\">");
            html_badge(page, check);
            text_add(page, " ");
            html_link(page, json_text(entry, "name"), json_text(check, "name"));
            text_add(page, "</p>");
        }
    }
    JSON_EACH(check, json_get(entry, "checks")) {
        if (!is_failure(check)) {
            html_check(page, shapes, (Located){entry, check}, false);
        }
    }
    JSON_EACH(check, json_get(entry, "checks")) {
        if (!is_failure(check)) {
            html_command(page, repeat_command(entry, check), false);
            break;
        }
    }
    add_runs(page, entry);
    add_skipped_lines(page, entry);
    text_add(page, "</details>\n");
}

void html_cases(Text *page, Shapes *shapes, const cJSON *results) {
    text_add(page, "<section id=\"cases\" class=\"group\"><h2>Cases</h2>\n");
    JSON_EACH(entry, json_get(results, "cases")) {
        add_case(page, shapes, entry);
    }
    text_add(page, "</section>\n");
}
