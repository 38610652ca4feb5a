#include "reports/render/html_parts.h"

#include "harness/base/hash.h"
#include "reports/render/figure.h"
#include "reports/render/markup.h"
#include "reports/render/render.h"

#include <ctype.h>

enum { MOST_PASSING_ROWS = 30, MOST_FAILING_ROWS = 200, OPEN_ROWS = 5, OPEN_FIGURES = 4 };

static const char TABLE_HEAD[] =
    "<div class=\"scroll\"><table class=\"measurements\"><tr><th>what</th>"
    "<th>measured</th><th>bound</th><th>margin</th></tr>";

/* It depends only on the two names, so links last from run to run. */
static char *check_anchor(const char *case_name, const char *check_name) {
    AUTO_FREE char *both = formatted("%s\n%s", case_name, check_name);
    Text anchor = {0};
    for (const char *c = both; *c != '\0' && anchor.length < 80; c++) {
        const bool kept = isalnum((unsigned char)*c);
        text_add_bytes(&anchor, kept ? c : "-",
                       kept || (anchor.length > 0 && !ends_with(anchor.data, "-")));
    }
    text_printf(&anchor, "-%.6s", hash_text(both).text + 10);
    return text_take(&anchor);
}

void html_link(Text *page, const char *case_name, const char *check_name) {
    AUTO_FREE char *anchor = check_anchor(case_name, check_name);
    markup(page, "<a href=\"#%s\">%s › %s</a>", anchor, case_name, check_name);
}

void html_command(Text *page, const char *command) {
    if (command[0] != '\0') {
        markup(page, "<p class=\"repeat quiet\">Repeat with <code>%s</code></p>", command);
    }
}

void html_badge(Text *page, const cJSON *item) {
    const bool expected = has_passed(item) && expects_failure(item);
    markup(page, "<span class=\"badge %s\">%s</span>", expected ? "expected" : status_of(item),
           expected ? "expected failure" : status_of(item));
}

static void add_measurement(Text *page, const cJSON *m) {
    markup(page, "<tr class=\"%s\">", status_of(m));
    if (json_get(m, "what") == NULL) {
        markup(page, "<td colspan=\"4\"><pre>%s</pre></td></tr>", json_text(m, "text"));
        return;
    }
    AUTO_FREE char *subject = measurement_subject(m);
    markup(page,
           "<td>%s<small>%s</small></td><td class=\"value\">%s</td><td>%s</td><td>%s</td></tr>",
           subject, json_text(m, "detail"), json_text(m, "shown"), json_text(m, "bound"),
           margin_text(json_number(m, "margin")).text);
}

static void add_measurements(Text *page, const cJSON *check) {
    const cJSON *all = json_get(check, "measurements");
    if (json_count(all) == 0) {
        markup(page, "<pre>%s</pre>", json_text(check, "message"));
        return;
    }
    size_t shown = 0;
    const bool long_list = json_count(all) > 2 * (size_t)OPEN_ROWS;
    text_add(page, TABLE_HEAD);
    for (int failing = 1; failing >= 0; failing--) {
        size_t room = failing ? MOST_FAILING_ROWS : MOST_PASSING_ROWS;
        JSON_EACH(m, all) {
            if (is_failure(m) != failing || room == 0) {
                continue;
            }
            if (long_list && shown == OPEN_ROWS) {
                markup(page,
                       "</table></div><details class=\"runs\"><summary>%zu more "
                       "measurements</summary>",
                       json_count(all) - shown);
                text_add(page, TABLE_HEAD);
            }
            add_measurement(page, m);
            shown++;
            room--;
        }
    }
    text_add(page, "</table></div>");
    if (shown < json_count(all)) {
        markup(page, "<p class=\"quiet\">And %zu more, in results.json.</p>",
               json_count(all) - shown);
    }
    text_add(page, long_list ? "</details>" : "");
}

static void add_note(Text *page, const char *lead, const char *text) {
    if (text[0] != '\0') {
        markup(page, "<p class=\"quiet\">%s%s</p>", lead, text);
    }
}

/* A case's labels include the kinds of its checks. A check has all of them but the other kinds. */
static char *labels_of(const cJSON *entry, const cJSON *check) {
    AUTO_JSON cJSON *labels = cJSON_CreateArray();
    JSON_EACH(label, json_get(entry, "labels")) {
        bool of_others = false;
        JSON_EACH(other, json_get(entry, "checks")) {
            of_others = of_others || same_text(json_text(other, "kind"), json_string(label));
        }
        if (!of_others || same_text(json_text(check, "kind"), json_string(label))) {
            json_put_copy(labels, NULL, label);
        }
    }
    return json_line(labels);
}

static void add_figures(Text *page, const cJSON *check) {
    const cJSON *figure = json_first(json_get(check, "figures"));
    text_add(page, "<div class=\"figures\">");
    html_gauges(page, check);
    for (size_t shown = 0; figure != NULL && shown < OPEN_FIGURES; figure = figure->next, shown++) {
        html_figure(page, figure);
    }
    if (json_get(check, "past") != NULL) {
        html_figure(page, json_get(check, "past"));
    }
    text_add(page, "</div>");
    if (figure != NULL) {
        text_add(page,
                 "<details class=\"runs\"><summary>More pictures</summary><div class=\"figures\">");
        for (; figure != NULL; figure = figure->next) {
            html_figure(page, figure);
        }
        text_add(page, "</div></details>");
    }
}

void html_check(Text *page, Located which, bool open) {
    const cJSON *entry = which.entry;
    const cJSON *check = which.check;
    const bool failure = is_failure(check);
    AUTO_FREE char *anchor = check_anchor(json_text(entry, "name"), json_text(check, "name"));
    AUTO_FREE char *labels = labels_of(entry, check);
    markup(page,
           "<details class=\"check %s\" id=\"%s\" data-status=\"%s\" data-labels=\"%s\" "
           "data-kind=\"%s\"%s><summary>",
           status_of(check), anchor, status_of(check), labels, json_text(check, "kind"),
           open ? " open" : "");
    html_badge(page, check);
    markup(page,
           " <b><span class=\"of\">%s › </span>%s</b> <span "
           "class=\"message\">%s</span></summary><div class=\"body\">",
           json_text(entry, "name"), json_text(check, "name"), json_text(check, "message"));
    add_note(page, "", json_text(entry, "title"));
    markup(page, "<p>%s <a href=\"#%s\">Link</a></p>", json_text(check, "claim"), anchor);
    add_note(page, "", json_text(check, "description"));
    add_note(page,
             failure ? "Expected to fail, and did not miss its bound in every run: "
                     : "Expected to fail: ",
             json_text(check, "expect_failure"));
    add_note(page, "Blessed: ", json_text(check, "blessing"));
    add_note(page, "",
             json_flag(entry, "carried_over") ? "This verdict is carried over from an earlier run."
                                              : "");
    add_measurements(page, check);
    add_figures(page, check);
    html_command(page, repeat_command(entry, check));
    text_add(page, "</div></details>\n");
}
