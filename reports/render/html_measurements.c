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

static bool same_quantity(const cJSON *a, const cJSON *b) {
    return json_get(a, "what") != NULL && same_key(a, b, "what");
}

/* The passes of one quantity stand together. One draw that passes says much the same as another, so
 * a drawn case has only the one that came closest to its bound. */
static void add_pass(Rows *rows, const cJSON *m, bool drawn) {
    size_t place = rows->count;
    for (size_t i = rows->failing; i < rows->count; i++) {
        place = same_quantity(rows->items[i], m) ? i + 1 : place;
    }
    const cJSON **last = place > rows->failing ? &rows->items[place - 1] : NULL;
    if (drawn && last != NULL && same_quantity(*last, m)) {
        *last = json_number(m, "margin") < json_number(*last, "margin") ? m : *last;
    } else if (rows->count - rows->failing < MOST_PASSING_ROWS) {
        for (size_t i = rows->count++; i > place; i--) {
            rows->items[i] = rows->items[i - 1];
        }
        rows->items[place] = m;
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

/* A pass that continues the quantity of the row above does not name it again. */
static void add_row(Text *page, const cJSON *m, bool continues, bool expected) {
    const bool as_expected = expected && same_text(status_of(m), "failed");
    text_add(page, as_expected     ? "<tr class=expected>"
                   : is_failure(m) ? "<tr class=failed>"
                                   : "<tr>");
    if (json_get(m, "what") == NULL) {
        markup(page, "<td colspan=4><pre>%s</pre>", json_text(m, "text"));
        return;
    }
    const char *run = json_text(m, "run");
    markup(page, "<td>%s%s%s", run, run[0] != '\0' ? ": " : "",
           continues ? "likewise" : json_text(m, "what"));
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
        const bool continues =
            i > rows.failing && i != open && same_quantity(rows.items[i - 1], rows.items[i]);
        add_row(page, rows.items[i], continues, expects_failure(which.check));
    }
    text_add(page, rows.count > open ? "</table></details>" : "</table>");
    if (rows.count < count) {
        markup(page, "<p class=quiet>%s%zu more are in results.json.</p>",
               drawn ? "Each pass is that of the draw closest to its bound. " : "",
               count - rows.count);
    }
}
