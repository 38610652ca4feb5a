/* Line plots. Series differ in dash and marker as well as in colour, for print and for colour-blind
 * readers, and so that curves which lie on each other can both be seen. */
#include "reports/render/figure.h"
#include "reports/render/markup.h"

#include <math.h>

enum { WIDTH = 440, HEIGHT = 282, STYLES = 6 };

/* Most plots have this margin, and can therefore share their x axes. */
enum { USUAL_LEFT = 86 };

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

/* The legend has the same shapes, from report.css. */
static void add_marker(Text *path, size_t style, double x, double y) {
    static const char *const SHAPES[] = {"m-4 0a4 4 0 1 0 8 0a4 4 0 1 0-8 0", "m-3.5-3.5h7v7h-7z",
                                         "m0-5l4.5 8h-9z", "m0-5l5 5l-5 5l-5-5z"};
    markup(path, "M%s %s%s", tenths(x).text, tenths(y).text, SHAPES[style % 4]);
}

/* A minus sign separates two numbers by itself. */
static void add_coordinate(Text *path, double value) {
    const Numeral number = tenths(value);
    text_add(path, number.text[0] == '-' ? "" : " ");
    text_add(path, number.text);
}

/* Half a pixel cannot be seen along a long step, or across a spike, so those are whole pixels.
 * Other steps keep their tenths, or a smooth curve would show kinks. */
static double rounded_step(double step, double across) {
    const bool along = fabs(step) > 3.0 && fabs(step) > 2.0 * fabs(across);
    const bool spike = fabs(across) > 4.0 * fmax(1.0, fabs(step));
    return along || spike ? round(step) : round(10.0 * step) / 10.0;
}

/* Each point is given by its step from the pen, which takes few digits, and so no error adds up.
 * The pen is NaN where a line starts, and its first step of 0 lets a lone point show. */
static void draw_to(Text *path, double *pen, double x, double y) {
    if (isnan(pen[0])) {
        pen[0] = round(10.0 * x) / 10.0;
        pen[1] = round(10.0 * y) / 10.0;
        markup(path, "M%s %sl0 0", tenths(pen[0]).text, tenths(pen[1]).text);
        return;
    }
    const double step[] = {rounded_step(x - pen[0], y - pen[1]),
                           rounded_step(y - pen[1], x - pen[0])};
    for (size_t axis = 0; axis < 2; axis++) {
        add_coordinate(path, step[axis]);
        pen[axis] += step[axis];
    }
}

/* A point that the axes cannot show leaves a gap in the line. */
static void add_series(Text *drawing, const Frame *frame, const cJSON *series, size_t style) {
    const bool dotted = same_text(json_text(series, "style"), "points");
    AUTO(text_free) Text markers = {0};
    markup(drawing, "<path class=\"%s c%zu\" d=\"", json_text(series, "style"), style);
    const cJSON *y_item = json_first(json_get(series, "y"));
    double pen[] = {NAN, NAN};
    for (const cJSON *x_item = json_first(json_get(series, "x")); x_item != NULL && y_item != NULL;
         x_item = x_item->next, y_item = y_item->next) {
        const double x = frame_x(frame, json_value(x_item));
        const double y = frame_y(frame, json_value(y_item));
        if (isnan(x) || isnan(y)) {
            pen[0] = NAN;
            continue;
        }
        draw_to(drawing, pen, x, y);
        if (dotted) {
            add_marker(&markers, style, x, y);
        }
    }
    text_add(drawing, "\"/>");
    if (markers.length > 0) {
        text_printf(drawing, "<path class=\"dot c%zu\" d=\"%s\"/>", style, markers.data);
    }
}

static bool is_guide(const cJSON *series) {
    return same_text(json_text(series, "style"), "slope") ||
           same_text(json_text(series, "style"), "reference");
}

static void add_legend(Text *page, const cJSON *plot) {
    const cJSON *first = json_first(json_get(plot, "series"));
    if (first == NULL || (first->next == NULL && same_text(json_text(first, "name"), "result"))) {
        return; /* it would tell the reader nothing */
    }
    size_t style = 0;
    text_add(page, "<ul class=legend>");
    JSON_EACH(series, json_get(plot, "series")) {
        markup(page, "<li class=\"%s c%zu\">%s", json_text(series, "style"), style % STYLES,
               json_text(series, "name"));
        style += !is_guide(series);
    }
    text_add(page, "</ul>");
}

void svg_plot(Text *page, Shapes *shapes, const cJSON *plot) {
    Frame frame = {.top = 8.0,
                   .height = HEIGHT - 8 - BELOW_A_FRAME,
                   .font_size = PLOT_FONT_SIZE,
                   .x = fit_axis(plot, "x", 0.0),
                   .y = fit_axis(plot, "y", 0.06)};
    frame.left = fmax(USUAL_LEFT, room_for_y_axis(&frame.y, frame.font_size));
    frame.width = (double)WIDTH - 24.0 - frame.left;
    markup(page, "<svg class=plot viewBox=\"0 0 %d %d\">", WIDTH, HEIGHT);
    svg_y_axis(page, shapes, &frame, json_text(json_get(plot, "y"), "label"), true);
    svg_x_axis(page, shapes, &frame, json_text(json_get(plot, "x"), "label"), true);
    size_t style = 0;
    Text drawing = {0};
    JSON_EACH(series, json_get(plot, "series")) {
        add_series(&drawing, &frame, series, style % STYLES);
        style += !is_guide(series);
    }
    JSON_EACH(mark, json_get(plot, "marks")) {
        svg_mark(&drawing, &frame, mark);
    }
    svg_shared(page, shapes, &drawing);
    text_add(page, "</svg>");
    add_legend(page, plot);
}
