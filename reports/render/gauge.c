/* A value beside the band that it is allowed. A miss of a millionth cannot be seen in a picture of
 * the flow, so this axis spans only the two. */
#include "reports/render/figure.h"
#include "reports/render/markup.h"
#include "reports/results/results.h"

#include <math.h>

enum { MOST_GAUGES = 3, WIDTH = 440, HEIGHT = 86 };

/* An end that the bound lacks is NaN. */
static void add_gauge(Text *page, Shapes *shapes, const cJSON *m) {
    const double value = json_number(m, "value");
    const double low = json_number(m, "min");
    const double high = json_number(m, "max");
    const double least = fmin(value, fmin(low, high));
    const double most = fmax(value, fmax(low, high));
    const Frame frame = {.left = 30.0,
                         .top = 22.0,
                         .width = (double)WIDTH - 60.0,
                         .height = 22.0,
                         .font_size = PLOT_FONT_SIZE,
                         .x = axis_over(least, most, least > 0.0 && most > 100.0 * least, 0.2, 4)};
    const double from = isnan(low) ? frame.left : frame_x(&frame, low);
    const double to = isnan(high) ? frame.left + frame.width : frame_x(&frame, high);
    const double at = frame_x(&frame, value);
    AUTO_FREE char *subject = measurement_subject(m);
    markup(page,
           "<figure class=\"single\"><figcaption>%s</figcaption><svg class=\"plot gauge %s\" "
           "viewBox=\"0 0 %d %d\" role=\"img\" aria-label=\"%s\">",
           subject, status_of(m), WIDTH, HEIGHT, json_text(m, "text"));
    markup(page, "<rect class=\"band\" x=\"%.1f\" y=\"%g\" width=\"%.1f\" height=\"%g\"/>", from,
           frame.top, fmax(1.0, to - from), frame.height);
    svg_x_axis(page, shapes, &frame, "value", false);
    markup(page,
           "<circle class=\"reading\" cx=\"%.1f\" cy=\"%g\" r=\"5\"/><text class=\"name\" "
           "x=\"%.1f\" y=\"15\" text-anchor=\"middle\">%s</text></svg>",
           at, frame.top + 0.5 * frame.height, at, json_text(m, "shown"));
    markup(page, "<ul class=legend><li class=band>allowed: %s</ul></figure>\n",
           json_text(m, "bound"));
}

/* A check that fails shows its first misses. One that is pinned and passes shows its closest value.
 */
void html_gauges(Text *page, Shapes *shapes, const cJSON *check) {
    if (!json_flag(check, "gauge")) {
        return;
    }
    size_t room = is_failure(check) ? MOST_GAUGES : json_flag(check, "pinned");
    JSON_EACH(m, json_get(check, "measurements")) {
        const bool chosen = is_failure(check)
                                ? is_failure(m)
                                : !(json_number(m, "margin") > json_number(check, "margin"));
        if (room > 0 && chosen && isfinite(json_number(m, "value"))) {
            add_gauge(page, shapes, m);
            room--;
        }
    }
}
