#include "reports/render/figure.h"

#include "reports/render/markup.h"

#include <math.h>

void svg_axes(Text *page, const Frame *f, const char *x_name, const char *y_name, bool grid) {
    const double bottom = f->top + f->height;
    markup(page, "<path class=\"%s\" d=\"", grid ? "grid" : "frame");
    for (size_t i = 0; i < f->x.tick_count; i++) {
        markup(page, "M%.1f %.1fv%.1f", frame_x(f, f->x.ticks[i]), bottom + 4.0,
               grid ? -f->height - 4.0 : -4.0);
    }
    for (size_t i = 0; i < f->y.tick_count; i++) {
        markup(page, "M%.1f %.1fh%.1f", f->left - 4.0, frame_y(f, f->y.ticks[i]),
               grid ? f->width + 4.0 : 4.0);
    }
    markup(page,
           "\"/><rect class=\"frame\" x=\"%g\" y=\"%g\" width=\"%g\" height=\"%g\"/><g "
           "text-anchor=\"middle\">",
           f->left, f->top, f->width, f->height);
    for (size_t i = 0; i < f->x.tick_count; i++) {
        markup(page, "<text x=\"%.1f\" y=\"%.1f\">%s</text>", frame_x(f, f->x.ticks[i]),
               bottom + 17.0, f->x.labels[i].text);
    }
    AUTO_FREE char *x_title = axis_title(&f->x, x_name);
    AUTO_FREE char *y_title = axis_title(&f->y, y_name);
    markup(page, "<text class=\"name\" x=\"%.1f\" y=\"%.1f\">%s</text>", f->left + 0.5 * f->width,
           bottom + 34.0, x_title);
    markup(page,
           "<text class=\"name\" transform=\"translate(12 %.1f) rotate(-90)\">%s</text></g><g "
           "text-anchor=\"end\">",
           f->top + 0.5 * f->height, y_title);
    for (size_t i = 0; i < f->y.tick_count; i++) {
        markup(page, "<text x=\"%.1f\" y=\"%.1f\">%s</text>", f->left - 7.0,
               frame_y(f, f->y.ticks[i]) + 4.0, f->y.labels[i].text);
    }
    text_add(page, "</g>");
}

void svg_mark(Text *page, const Frame *frame, const cJSON *mark) {
    const double x = frame_x(frame, json_number(mark, "x"));
    const double y = frame_y(frame, json_number(mark, "y"));
    if (isnan(x) || isnan(y)) {
        return;
    }
    const bool on_right = x > frame->left + 0.7 * frame->width;
    markup(page,
           "<circle class=\"halo\" cx=\"%.1f\" cy=\"%.1f\" r=\"6\"/><circle class=\"mark\" "
           "cx=\"%.1f\" cy=\"%.1f\" r=\"6\"/>",
           x, y, x, y);
    if (json_text(mark, "label")[0] != '\0') {
        markup(page, "<text class=\"note\" x=\"%.1f\" y=\"%.1f\" text-anchor=\"%s\">%s</text>",
               x + (on_right ? -10.0 : 10.0), y + (y < frame->top + 24.0 ? 16.0 : -8.0),
               on_right ? "end" : "start", json_text(mark, "label"));
    }
}

static void html_table(Text *page, const cJSON *table) {
    text_add(page, "<div class=\"scroll\"><table class=\"numbers\"><tr>");
    JSON_EACH(column, json_get(table, "columns")) {
        markup(page, "<th>%s</th>", json_string(column));
    }
    JSON_EACH(row, json_get(table, "rows")) {
        text_add(page, "</tr><tr>");
        JSON_EACH(cell, row) {
            markup(page, "<td>%s</td>",
                   cJSON_IsString(cell)      ? cell->valuestring
                   : isnan(json_value(cell)) ? "–"
                                             : numeral(json_value(cell), 5).text);
        }
    }
    text_add(page, "</tr></table></div>");
}

void html_figure(Text *page, const cJSON *figure) {
    const char *type = json_text(figure, "type");
    const bool wide = json_count(json_get(figure, "panels")) > 1 || same_text(type, "intervals");
    markup(page, "<figure class=\"%s\"><figcaption>%s</figcaption>",
           wide                       ? "wide"
           : same_text(type, "table") ? "tabular"
                                      : "single",
           json_text(figure, "title"));
    if (same_text(type, "plot")) {
        svg_plot(page, figure);
    } else if (same_text(type, "intervals")) {
        svg_intervals(page, figure);
    } else if (same_text(type, "table")) {
        html_table(page, figure);
    } else {
        text_add(page, "<div class=\"panels\">");
        JSON_EACH(panel, json_get(figure, "panels")) {
            svg_raster(page, panel);
        }
        text_add(page, "</div>");
    }
    text_add(page, "</figure>\n");
}
