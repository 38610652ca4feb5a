#include "reports/render/figure.h"

#include "reports/render/markup.h"
#include "reports/render/studies.h"

#include <math.h>
#include <string.h>

/* A page has some hundred thousand coordinates, which printf would be slow to write. */
Numeral tenths(double value) {
    const long count = lround(fmin(1e9, fabs(10.0 * value)));
    Numeral result = {""};
    char *end = result.text;
    if (value < 0.0 && count > 0) {
        *end++ = '-';
    }
    if (count == 0 || count >= 10) {
        end = stpcpy(end, exact_numeral(floor((double)count / 10.0)).text);
    }
    if (count % 10 != 0) {
        end[0] = '.';
        end[1] = (char)('0' + count % 10);
    }
    return result;
}

void svg_mark(Text *page, const Frame *frame, const cJSON *mark) {
    const double x = frame_x(frame, json_number(mark, "x"));
    const double y = frame_y(frame, json_number(mark, "y"));
    if (isnan(x) || isnan(y)) {
        return;
    }
    const bool on_right = x > frame->left + 0.7 * frame->width;
    markup(page,
           "<g transform=\"translate(%s %s)\"><circle class=halo r=6 /><circle class=mark r=6 />",
           tenths(x).text, tenths(y).text);
    if (json_text(mark, "label")[0] != '\0') {
        markup(page, "<text class=\"note%s\" x=%d y=%d>%s</text>", on_right ? " y" : "",
               on_right ? -10 : 10, y < frame->top + 24.0 ? 16 : -8, json_text(mark, "label"));
    }
    text_add(page, "</g>");
}

/* The characters across a table, with two between its columns. */
static size_t table_width(const cJSON *table) {
    size_t width = 0;
    int place = 0;
    JSON_EACH(column, json_get(table, "columns")) {
        size_t longest = strlen(json_string(column));
        JSON_EACH(row, json_get(table, "rows")) {
            AUTO_FREE char *shown = table_cell(cJSON_GetArrayItem(row, place));
            longest = strlen(shown) > longest ? strlen(shown) : longest;
        }
        width += longest + 2;
        place++;
    }
    return width;
}

/* A table that is too wide for a phone is stacked there: each cell is a line, with the name of its
 * column. */
static void html_table(Text *page, const cJSON *table) {
    enum { WIDEST_ON_A_PHONE = 44 };
    const cJSON *columns = json_get(table, "columns");
    const bool stacked = table_width(table) > WIDEST_ON_A_PHONE;
    markup(page, "<div class=scroll><table class=\"numbers%s\"><tr>", stacked ? " stacked" : "");
    JSON_EACH(column, columns) {
        markup(page, "<th>%s", json_string(column));
    }
    JSON_EACH(row, json_get(table, "rows")) {
        const cJSON *column = json_first(columns);
        text_add(page, "<tr>");
        JSON_EACH(cell, row) {
            AUTO_FREE char *shown = table_cell(cell);
            if (stacked) {
                markup(page, "<td data-label=\"%s\">%s", json_string(column), shown);
            } else {
                markup(page, "<td>%s", shown);
            }
            column = column != NULL ? column->next : NULL;
        }
    }
    text_add(page, "</table></div>");
}

void html_figure(Text *page, Shapes *shapes, const cJSON *figure) {
    const char *type = json_text(figure, "type");
    const bool wide = json_count(json_get(figure, "panels")) > 1 || same_text(type, "intervals");
    markup(page, "<figure class=%s><figcaption>%s</figcaption>",
           wide                       ? "wide"
           : same_text(type, "table") ? "tabular"
                                      : "single",
           json_text(figure, "title"));
    if (same_text(type, "plot")) {
        svg_plot(page, shapes, figure);
    } else if (same_text(type, "intervals")) {
        html_intervals(page, shapes, figure);
    } else if (same_text(type, "table")) {
        html_table(page, figure);
    } else {
        text_add(page, "<div class=\"panels\">");
        JSON_EACH(panel, json_get(figure, "panels")) {
            svg_raster(page, shapes, panel);
        }
        text_add(page, "</div>");
    }
    text_add(page, "</figure>\n");
}
