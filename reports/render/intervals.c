/* Named values with their uncertainties, one below another, beside the band that they must be in.
 * The axis spans a few bands, so a value far outside is an arrow at its edge. */
#include "reports/render/figure.h"
#include "reports/render/markup.h"

#include <math.h>
#include <string.h>

enum { WIDTH = 900, LABELS = 440, ROW = 18, LONGEST_LABEL = 68 };

static const double BANDS_SHOWN = 3.0;

static void add_interval(Text *page, const Frame *frame, const cJSON *row, double y) {
    const char *label = json_text(row, "label");
    const double value = json_number(row, "value");
    const double uncertainty = json_number(row, "uncertainty");
    AUTO_FREE char *shown = strlen(label) > LONGEST_LABEL
                                ? formatted("%.*s…", LONGEST_LABEL - 1, label)
                                : copy_of(label);
    markup(page,
           "<g class=\"%s\"><title>%s</title><text x=\"%g\" y=\"%.1f\" "
           "text-anchor=\"end\">%s</text>",
           json_text(row, "status"), label, frame->left - 8.0, y + 4.0, shown);
    const double low = fmax(frame->x.low, value - uncertainty);
    const double high = fmin(frame->x.high, value + uncertainty);
    if (!isnan(value) && low <= high) {
        markup(page, "<path class=\"interval\" d=\"M%.1f %.1fH%.1f\"/>", frame_x(frame, low), y,
               frame_x(frame, high));
    }
    const bool is_above = value > frame->x.high;
    const double edge = is_above ? frame->left + frame->width : frame->left;
    const double inwards = is_above ? -1.0 : 1.0;
    if (isnan(value)) {
        markup(page, "<text x=\"%g\" y=\"%.1f\">not measured</text>", edge + 6.0, y + 4.0);
    } else if (is_above || value < frame->x.low) {
        markup(
            page,
            "<path class=\"reading\" d=\"M%.1f %.1fl%g -5v10z\"/><text class=\"note\" x=\"%.1f\" "
            "y=\"%.1f\" text-anchor=\"%s\">%s</text>",
            edge, y, 9.0 * inwards, edge + 13.0 * inwards, y + 4.0, is_above ? "end" : "start",
            numeral(value, 5).text);
    } else {
        markup(page, "<circle class=\"reading\" cx=\"%.1f\" cy=\"%.1f\" r=\"3.5\"/>",
               frame_x(frame, value), y);
    }
    text_add(page, "</g>");
}

void svg_intervals(Text *page, const cJSON *figure) {
    const cJSON *rows = json_get(figure, "rows");
    const double centre = json_number(figure, "centre");
    const double allowed = json_number(figure, "allowed");
    const double reach = BANDS_SHOWN * allowed;
    const Frame frame = {.left = LABELS,
                         .top = 4.0,
                         .width = WIDTH - LABELS - 24,
                         .height = (double)(ROW * json_count(rows)),
                         .x = axis_over(centre - reach, centre + reach, false, 0.03, 6)};
    const double from = frame_x(&frame, centre - allowed);
    markup(page,
           "<svg class=\"plot intervals\" viewBox=\"0 0 %d %g\" role=\"img\" aria-label=\"%s\">"
           "<rect class=\"band\" x=\"%.1f\" y=\"%g\" width=\"%.1f\" height=\"%g\"/>",
           WIDTH, frame.height + 44.0, json_text(figure, "title"), from, frame.top,
           frame_x(&frame, centre + allowed) - from, frame.height);
    svg_axes(page, &frame, "value", "", true);
    double y = frame.top + 0.5 * (double)ROW;
    JSON_EACH(row, rows) {
        add_interval(page, &frame, row, y);
        y += (double)ROW;
    }
    text_add(page, "</svg>");
}
