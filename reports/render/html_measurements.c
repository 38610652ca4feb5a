/* A check's measurements in index.html, with the failures first. A page has thousands of rows, so
 * they leave out the end tags that HTML does not need. */
#include "reports/render/html_parts.h"
#include "reports/render/markup.h"
#include "reports/render/render.h"

enum { MOST_PASSING_ROWS = 30, MOST_FAILING_ROWS = 200, OPEN_ROWS = 5 };

static const char TABLE_HEAD[] =
    "<table class=\"measurements stacked\"><tr><th>what<th>measured<th>bound<th>margin";

typedef struct {
    const cJSON *items[MOST_FAILING_ROWS + MOST_PASSING_ROWS];
    size_t count;
    size_t failing; /* they come first */
} Rows;

/* One draw that passes says much the same as another. So each quantity of a drawn case has one
 * row, for the draw that came closest to its bound. */
static void add_pass(Rows *rows, const cJSON *m, bool drawn) {
    for (size_t i = rows->failing; drawn && json_get(m, "what") != NULL && i < rows->count; i++) {
        if (same_key(rows->items[i], m, "what")) {
            const bool closer = json_number(m, "margin") < json_number(rows->items[i], "margin");
            rows->items[i] = closer ? m : rows->items[i];
            return;
        }
    }
    if (rows->count - rows->failing < MOST_PASSING_ROWS) {
        rows->items[rows->count++] = m;
    }
}

static Rows rows_of(const cJSON *measurements, bool drawn) {
    Rows rows = {0};
    JSON_EACH(m, measurements) {
        if (is_failure(m) && rows.count < MOST_FAILING_ROWS) {
            rows.items[rows.count++] = m;
        }
    }
    rows.failing = rows.count;
    JSON_EACH(m, measurements) {
        if (!is_failure(m)) {
            add_pass(&rows, m, drawn);
        }
    }
    return rows;
}

static void add_row(Text *page, const cJSON *m, bool expected) {
    const bool as_expected = expected && same_text(status_of(m), "failed");
    text_add(page, as_expected     ? "<tr class=expected>"
                   : is_failure(m) ? "<tr class=failed>"
                                   : "<tr>");
    if (json_get(m, "what") == NULL) {
        markup(page, "<td colspan=4><pre>%s</pre>", json_text(m, "text"));
        return;
    }
    AUTO_FREE char *subject = measurement_subject(m);
    markup(page, "<td>%s", subject);
    if (json_text(m, "detail")[0] != '\0') {
        markup(page, "<small>%s</small>", json_text(m, "detail"));
    }
    markup(page, "<td>%s<td>%s%s<td>%s", json_text(m, "shown"), json_text(m, "bound"),
           as_expected ? ", missed as expected" : "", margin_text(json_number(m, "margin")).text);
}

void html_measurements(Text *page, Located which) {
    const cJSON *all = json_get(which.check, "measurements");
    const size_t count = json_count(all);
    if (count == 0) {
        markup(page, "<pre>%s</pre>", json_text(which.check, "message"));
        return;
    }
    const bool drawn = json_size(which.entry, "draws") > 0;
    const Rows rows = rows_of(all, drawn);
    const size_t open = rows.count > 2 * (size_t)OPEN_ROWS ? OPEN_ROWS : rows.count;
    text_add(page, TABLE_HEAD);
    for (size_t i = 0; i < rows.count; i++) {
        if (i == open) {
            text_printf(page,
                        "</table><details class=runs><summary>%zu more measurements</summary>%s",
                        rows.count - open, TABLE_HEAD);
        }
        add_row(page, rows.items[i], expects_failure(which.check));
    }
    text_add(page, rows.count > open ? "</table></details>" : "</table>");
    if (rows.count < count) {
        markup(page, "<p class=quiet>%s%zu more are in results.json.</p>",
               drawn ? "Each pass is that of the draw closest to its bound. " : "",
               count - rows.count);
    }
}
