/* Line plots. Series differ in dash and marker as well as in colour, for print and for colour-blind
 * readers, and so that curves which lie on each other can both be seen. */
#include "reports/render/figure.h"
#include "reports/render/markup.h"

#include <math.h>

enum { WIDTH = 440, HEIGHT = 280, STYLES = 6 };

static Axis fit_axis(const cJSON *plot, const char *name, double padding) {
    const bool logarithmic = json_flag(json_get(plot, name), "log");
    double low = INFINITY;
    double high = -INFINITY;
    JSON_EACH(series, json_get(plot, "series")) {
        JSON_EACH(item, json_get(series, name)) {
            const double value = logarithmic && !(json_value(item) > 0.0) ? NAN : json_value(item);
            low = fmin(low, value);
            high = fmax(high, value);
        }
    }
    return axis_over(low, high, logarithmic, logarithmic ? 0.07 : padding, 5);
}

static void add_marker(Text *page, size_t style, double x, double y) {
    static const char *const SHAPES[] = {"m-4 0a4 4 0 1 0 8 0a4 4 0 1 0-8 0", "m-3.5-3.5h7v7h-7z",
                                         "m0-5l4.5 8h-9z", "m0-5l5 5l-5 5l-5-5z"};
    markup(page, "<path class=\"dot c%zu\" d=\"M%.1f %.1f%s\"/>", style, x, y, SHAPES[style % 4]);
}

/* A point that the axes cannot show leaves a gap in the line. */
static void add_series(Text *page, const Frame *frame, const cJSON *series, size_t style) {
    const bool dotted = same_text(json_text(series, "style"), "points");
    AUTO(text_free) Text markers = {0};
    markup(page, "<path class=\"%s c%zu\" d=\"", json_text(series, "style"), style);
    const cJSON *y_item = json_first(json_get(series, "y"));
    bool drawing = false;
    for (const cJSON *x_item = json_first(json_get(series, "x")); x_item != NULL && y_item != NULL;
         x_item = x_item->next, y_item = y_item->next) {
        const double x = frame_x(frame, json_value(x_item));
        const double y = frame_y(frame, json_value(y_item));
        const bool visible = !isnan(x) && !isnan(y);
        if (visible && !drawing) {
            markup(page, "M%.1f %.1fL", x, y); /* and then to itself, so that a lone point shows */
        }
        if (visible) {
            markup(page, "%.1f %.1f ", x, y);
        }
        if (visible && dotted) {
            add_marker(&markers, style, x, y);
        }
        drawing = visible;
    }
    text_printf(page, "\"/>%s", text_string(&markers));
}

static bool is_guide(const cJSON *series) {
    return same_text(json_text(series, "style"), "slope") ||
           same_text(json_text(series, "style"), "reference");
}

static void add_legend(Text *page, const cJSON *plot) {
    size_t style = 0;
    text_add(page, "<ul class=\"legend\">");
    JSON_EACH(series, json_get(plot, "series")) {
        markup(page,
               "<li><svg viewBox=\"0 0 30 12\" aria-hidden=\"true\"><path class=\"%s c%zu\" d=\"M0 "
               "6h30\"/>",
               json_text(series, "style"), style % STYLES);
        if (same_text(json_text(series, "style"), "points")) {
            add_marker(page, style % STYLES, 15.0, 6.0);
        }
        markup(page, "</svg>%s</li>", json_text(series, "name"));
        style += !is_guide(series);
    }
    text_add(page, "</ul>");
}

void svg_plot(Text *page, const cJSON *plot) {
    const Frame frame = {.left = 72.0,
                         .top = 8.0,
                         .width = (double)WIDTH - 90.0,
                         .height = (double)HEIGHT - 48.0,
                         .x = fit_axis(plot, "x", 0.0),
                         .y = fit_axis(plot, "y", 0.06)};
    markup(page, "<svg class=\"plot\" viewBox=\"0 0 %d %d\" role=\"img\" aria-label=\"%s\">", WIDTH,
           HEIGHT, json_text(plot, "title"));
    svg_axes(page, &frame, json_text(json_get(plot, "x"), "label"),
             json_text(json_get(plot, "y"), "label"), true);
    size_t style = 0;
    JSON_EACH(series, json_get(plot, "series")) {
        add_series(page, &frame, series, style % STYLES);
        style += !is_guide(series);
    }
    JSON_EACH(mark, json_get(plot, "marks")) {
        svg_mark(page, &frame, mark);
    }
    text_add(page, "</svg>");
    add_legend(page, plot);
}
