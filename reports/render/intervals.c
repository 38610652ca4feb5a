/* Named values with their uncertainties, one below another, beside the band that they must be in.
 * The axis spans a few bands, so a value far outside is an arrow at its edge. The names are HTML,
 * so that a narrow screen can put each above its value. */
#include "reports/render/figure.h"
#include "reports/render/markup.h"

#include <math.h>

enum { WIDTH = 440, MARGIN = 30, ROW = 20 };

static const double BANDS_SHOWN = 3.0;

static void add_interval(Text *page, const Frame *frame, const cJSON *row) {
    const double y = 0.5 * frame->height;
    const double value = json_number(row, "value");
    const double uncertainty = json_number(row, "uncertainty");
    const double low = fmax(frame->x.low, value - uncertainty);
    const double high = fmin(frame->x.high, value + uncertainty);
    if (!isnan(value) && low <= high) {
        markup(page, "<path class=\"interval\" d=\"M%.1f %gH%.1f\"/>", frame_x(frame, low), y,
               frame_x(frame, high));
    }
    const bool is_above = value > frame->x.high;
    const double edge = is_above ? frame->left + frame->width : frame->left;
    const double inwards = is_above ? -1.0 : 1.0;
    if (isnan(value)) {
        markup(page, "<text x=\"%g\" y=\"%g\">not measured</text>", edge + 6.0, y + 4.0);
    } else if (is_above || value < frame->x.low) {
        markup(page,
               "<path class=\"reading\" d=\"M%g %gl%g -5v10z\"/><text class=\"note\" x=\"%g\" "
               "y=\"%g\" text-anchor=\"%s\">%s</text>",
               edge, y, 9.0 * inwards, edge + 13.0 * inwards, y + 4.0, is_above ? "end" : "start",
               numeral(value, 5).text);
    } else {
        markup(page, "<circle class=\"reading\" cx=\"%.1f\" cy=\"%g\" r=\"3.5\"/>",
               frame_x(frame, value), y);
    }
}

void html_intervals(Text *page, Shapes *shapes, const cJSON *figure) {
    const double centre = json_number(figure, "centre");
    const double allowed = json_number(figure, "allowed");
    const double reach = BANDS_SHOWN * allowed;
    Frame frame = {.left = MARGIN,
                   .width = WIDTH - 2 * MARGIN,
                   .height = ROW,
                   .font_size = PLOT_FONT_SIZE,
                   .x = axis_over(centre - reach, centre + reach, false, 0.03, 6)};
    const double from = frame_x(&frame, centre - allowed);
    text_add(page, "<div class=\"intervals\">");
    JSON_EACH(row, json_get(figure, "rows")) {
        markup(page,
               "<span>%s</span><svg class=\"plot %s\" viewBox=\"0 0 %d %d\" role=\"img\" "
               "aria-label=\"%s\">",
               json_text(row, "label"), json_text(row, "status"), WIDTH, ROW,
               numeral(json_number(row, "value"), 5).text);
        Text band = {0};
        markup(&band,
               "<path class=\"grid\" d=\"M%d %dh%d\"/><rect class=\"band\" x=\"%.1f\" y=\"-1\" "
               "width=\"%.1f\" height=\"%d\"/>",
               MARGIN, ROW / 2, (int)frame.width, from, frame_x(&frame, centre + allowed) - from,
               ROW + 2);
        svg_shared(page, shapes, &band);
        add_interval(page, &frame, row);
        text_add(page, "</svg>");
    }
    frame.top = 1.0;
    frame.height = 0.0;
    markup(page, "<span></span><svg class=\"plot\" viewBox=\"0 0 %d %d\">", WIDTH, BELOW_A_FRAME);
    svg_x_axis(page, shapes, &frame, "value", false);
    text_add(page, "</svg></div>");
}
