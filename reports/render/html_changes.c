/* "What moved" and "Trend" in index.html. The filter narrows only the list of all values that
 * moved. The others are what the header speaks of, so they always stay whole. */
#include "reports/baseline/baseline.h"
#include "reports/baseline/values.h"
#include "reports/render/html_parts.h"
#include "reports/render/markup.h"

enum { OPEN_ROWS = 3, OPEN_ERRORS = 6 };

/* A check that is no longer on the page lends its anchor to its row, so an old link ends there. */
static void add_subject(Text *page, const CaseIndex *index, const cJSON *change) {
    const char *case_name = json_text(change, "case");
    const char *check_name = json_text(change, "check");
    if (check_name[0] == '\0') {
        markup(page, "%s", case_name);
    } else if (check_named(case_index_find(index, case_name), check_name) != NULL) {
        html_link(page, case_name, check_name);
    } else {
        AUTO_FREE char *anchor = check_anchor(case_name, check_name);
        markup(page, "<span class=\"gone\" id=\"%s\">%s › %s</span>", anchor, case_name,
               check_name);
    }
}

static void add_rows(Text *page, const CaseIndex *index, const cJSON *changes, bool filtered) {
    text_add(page, "<table class=\"list\">");
    JSON_EACH(change, changes) {
        text_add(page, filtered ? "<tr class=row><td>" : "<tr><td>");
        add_subject(page, index, change);
        markup(page, " <small>%s</small>\n", json_text(change, "text"));
    }
    text_add(page, "</table>");
}

/* "0.0022 → 0.0021", and the change in the colour of its direction. */
static void add_pair(Text *page, const cJSON *change, bool of_order) {
    const char *label = of_order ? "order" : "error";
    const cJSON *pair = json_get(change, label);
    const double before = json_number(pair, "before");
    const double after = json_number(pair, "after");
    const Direction direction = of_order ? order_direction(pair) : error_direction(pair);
    if (pair == NULL) {
        text_add(page, "<td>");
        return;
    }
    markup(page, of_order ? "<td data-label=%s>%.3f → " : "<td data-label=%s>%.3e → ", label,
           before);
    if (direction == NOT_MEASURED) {
        text_add(page, "<b class=\"failed\">not measured</b>");
        return;
    }
    markup(page, of_order ? "%.3f" : "%.3e", after);
    if (direction != STAYED) {
        markup(page, " <b class=\"%s\">%s</b>", direction == IMPROVED ? "passed" : "failed",
               of_order ? phrase("%+.2f", after - before).text : error_change(pair).text);
    }
}

static void add_accuracy_row(Text *page, const CaseIndex *index, const cJSON *change) {
    AUTO_FREE char *subject = measurement_subject(change);
    text_add(page, "<tr><td>");
    add_subject(page, index, change);
    markup(page, "<small>%s%s%s</small>", subject,
           json_flag(change, "case_changed") ? "; its case changed too" : "",
           json_flag(change, "expected_to_fail") ? EXPECTED_FAILURE_NOTE : "");
    add_pair(page, change, false);
    add_pair(page, change, true);
    text_add(page, "\n");
}

static void add_accuracy(Text *page, const CaseIndex *index, const cJSON *changes) {
    static const char HEAD[] = "<table class=\"accuracy stacked\"><tr><th>check<th>error, before → "
                               "after<th>order, before → after";
    const size_t count = json_count(changes);
    const size_t open = count > OPEN_ERRORS + 2 ? OPEN_ERRORS : count;
    size_t shown = 0;
    text_add(page, HEAD);
    JSON_EACH(change, changes) {
        if (shown++ == open) {
            text_printf(page, "</table><details class=\"runs\"><summary>%zu more</summary>%s",
                        count - open, HEAD);
        }
        add_accuracy_row(page, index, change);
    }
    text_add(page, count > open ? "</table></details>" : "</table>");
}

static void add_list(Text *page, const CaseIndex *index, const cJSON *changes, ChangeKind kind) {
    const ChangeList *list = &CHANGE_LISTS[kind];
    const size_t count = json_count(changes);
    const bool of_accuracy = kind == LESS_ACCURATE || kind == MORE_ACCURATE;
    if (count == 0) {
        return;
    }
    markup(page,
           "<details id=\"%s\" class=\"fold%s\"%s><summary class=\"says\"><b>%s</b> (<span "
           "class=\"count\">%zu</span>)</summary>",
           kind == MOVED ? "values" : list->key, list->weakens_the_gate ? " weakens" : "",
           of_accuracy || list->weakens_the_gate || count <= OPEN_ROWS ? " open" : "",
           list->heading, count);
    if (of_accuracy) {
        add_accuracy(page, index, changes);
    } else {
        add_rows(page, index, changes, kind == MOVED);
    }
    text_add(page, "</details>\n");
}

static void add_edits(Text *page, const CaseIndex *index, const cJSON *results) {
    AUTO_FREE char *edits = edits_line(results);
    if (edits[0] != '\0') {
        markup(page,
               "<details id=\"also-changed\" class=\"fold\"><summary><b>Also changed</b>: "
               "%s</summary><p>These judge the solver, so read their changes together with the "
               "solver's.</p>",
               edits);
        add_rows(page, index, changes_of(results, EDITED), false);
        text_add(page, "</details>\n");
    }
}

void html_changes(Text *page, const cJSON *results) {
    const cJSON *baseline = json_get(results, "baseline");
    if (baseline == NULL) {
        return;
    }
    AUTO(case_index_free) CaseIndex index = case_index(results);
    markup(page,
           "<section id=\"moved\"><h2>What moved</h2><p class=\"quiet\">Against commit %s of "
           "%s.</p>",
           short_commit(json_text(baseline, "commit")).text, json_text(baseline, "started"));
    for (ChangeKind kind = LESS_ACCURATE; kind <= MOVED; kind++) {
        if (kind == EDITED) {
            add_edits(page, &index, results);
        } else {
            add_list(page, &index, changes_of(results, kind), kind);
        }
    }
    text_add(page, "</section>\n");
}

void html_trend_news(Text *page, const cJSON *results) {
    const cJSON *changes = json_get(json_get(results, "trend"), "changes");
    const size_t count = json_count(changes);
    if (count == 0) {
        return;
    }
    AUTO(case_index_free) CaseIndex index = case_index(results);
    markup(page,
           "<section id=\"trend\"><h2>Trend</h2><details class=\"fold\"%s>"
           "<summary>%zu value%s that stepped at this commit or that drifted</summary>",
           count <= OPEN_ROWS ? " open" : "", count, plural(count));
    add_rows(page, &index, changes, false);
    text_add(page, "</details></section>\n");
}
