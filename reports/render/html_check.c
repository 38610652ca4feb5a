#include "reports/render/html_parts.h"

#include "harness/base/hash.h"
#include "reports/baseline/values.h"
#include "reports/render/markup.h"
#include "reports/render/review.h"
#include "reports/render/studies.h"

#include <ctype.h>
#include <string.h>

enum { OPEN_FIGURES = 4 };

/* It depends only on the two names, so links last from run to run. */
char *check_anchor(const char *case_name, const char *check_name) {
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

void html_command(Text *page, const char *command, bool shrunk) {
    if (command[0] != '\0') {
        markup(page, "<p class=repeat>%s with <code>%s</code></p>",
               shrunk ? "Repeat the shrunk problem, not the draw that failed," : "Repeat", command);
    }
}

void html_badge(Text *page, const cJSON *item) {
    markup(page, "<span class=\"badge %s\">%s</span>",
           is_expected_failure(item) ? "expected" : status_of(item), verdict_of(item));
}

static void add_note(Text *page, const char *lead, const char *text) {
    if (text[0] != '\0') {
        markup(page, "<p class=quiet>%s%s</p>", lead, text);
    }
}

/* A case's labels include the kinds of its checks. A check has all of them but the other kinds. */
static char *labels_of(const cJSON *entry, const cJSON *check) {
    Text labels = {0};
    JSON_EACH(label, json_get(entry, "labels")) {
        bool of_others = false;
        JSON_EACH(other, json_get(entry, "checks")) {
            of_others = of_others || same_text(json_text(other, "kind"), json_string(label));
        }
        if (!of_others || same_text(json_text(check, "kind"), json_string(label))) {
            text_join(&labels, "\t", json_string(label));
        }
    }
    return text_take(&labels);
}

/* Each setting of the check's runs, such as "eps=0.1", for the filter. A run's label has only those
 * that are swept, so the case's fixed ones are added. */
static char *settings_of(const cJSON *entry, const cJSON *check) {
    AUTO(words_free) Words all = {0};
    for (const char *const *list = WORD_LIST("judged", "measurements"); *list != NULL; list++) {
        JSON_EACH(item, json_get(check, *list)) {
            AUTO(words_free) Words settings = words_between(json_text(item, "run"), ",");
            words_extend(&all, &settings);
        }
    }
    JSON_EACH(values, json_get(entry, "parameters")) {
        if (json_first(values) != NULL && json_first(values)->next == NULL) {
            words_adopt(&all, formatted("%s=%s", member_name(values), json_string(values->child)));
        }
    }
    words_sort(&all);
    Text distinct = {0};
    for (size_t i = 0; i < all.count; i++) {
        if (i == 0 || !same_text(all.items[i], all.items[i - 1])) {
            text_join(&distinct, ",", all.items[i]);
        }
    }
    return text_take(&distinct);
}

/* The tables of orders are joined into one for each study, and are never folded. */
static void add_figures(Text *page, Shapes *shapes, const cJSON *check) {
    AUTO_JSON cJSON *studies = study_tables(check);
    AUTO(text_free) Text folded = {0};
    size_t count = 0;
    text_add(page, "<div class=figures>");
    JSON_EACH(study, studies) {
        html_figure(page, shapes, study);
    }
    html_gauges(page, shapes, check);
    JSON_EACH(figure, json_get(check, "figures")) {
        if (!is_order_table(figure)) {
            html_figure(count++ < OPEN_FIGURES ? page : &folded, shapes, figure);
        }
    }
    if (json_get(check, "past") != NULL) {
        html_figure(page, shapes, json_get(check, "past"));
    }
    text_add(page, "</div>");
    if (folded.length > 0) {
        text_printf(page,
                    "<details class=runs><summary>More pictures</summary><div "
                    "class=figures>%s</div></details>",
                    folded.data);
    }
}

/* The message of a pass, without the place of its measurement, which the table has. */
static char *headline_of(const cJSON *check) {
    char *message = copy_of(json_text(check, "message"));
    JSON_EACH(m, json_get(check, "measurements")) {
        const size_t detail = strlen(json_text(m, "detail"));
        if (has_passed(m) && detail > 0 && same_text(json_text(m, "text"), message) &&
            strlen(message) > detail + strlen(" ()")) {
            message[strlen(message) - detail - strlen(" ()")] = '\0';
        }
    }
    return message;
}

void html_check(Text *page, Shapes *shapes, Located which, bool open) {
    const cJSON *entry = which.entry;
    const cJSON *check = which.check;
    const bool failure = is_failure(check);
    AUTO_FREE char *anchor = check_anchor(json_text(entry, "name"), json_text(check, "name"));
    AUTO_FREE char *labels = labels_of(entry, check);
    AUTO_FREE char *settings = settings_of(entry, check);
    AUTO_FREE char *headline = headline_of(check);
    markup(page,
           "<details class=\"check %s\" id=\"%s\" data-labels=\"%s\" data-kind=\"%s\" "
           "data-runs=\"%s\"%s><summary>",
           is_expected_failure(check) ? "passed expected" : status_of(check), anchor, labels,
           json_text(check, "kind"), settings, open ? " open" : "");
    html_badge(page, check);
    markup(page,
           " <b><span class=of>%s › </span>%s</b> <span class=message>%s</span></summary><div "
           "class=body>",
           json_text(entry, "name"), json_text(check, "name"), headline);
    add_note(page, "", failure ? json_text(entry, "title") : ""); /* a pass stands in its case */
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
    html_measurements(page, which);
    add_figures(page, shapes, check);
    const char *command = repeat_command(entry, check);
    if (failure) { /* a pass stands in its case, which has the command */
        html_command(page, command, runs_shrunk_problem(entry, command));
    }
    text_add(page, "</div></details>\n");
}
