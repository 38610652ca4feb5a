/* A curve as a series of a plot, with no more points and digits than the plot can show. */
#include "harness/judging/figures/figures.h"

#include <stdlib.h>

enum { STRETCHES = 200, MOST_POINTS = 2 * STRETCHES + 4 };

/* Such a curve is as much a table as a picture, and is kept whole. */
enum { FEW_POINTS = 32 };

enum { MOST_LEFT_OUT = 15, MOST_DIGITS = 13 };

/* Of a curve's height: about a quarter of a pixel. */
static const double UNSEEN = 1e-3;

typedef struct {
    size_t index;
    double xy[2];
} Point;

typedef struct {
    size_t count;
    Point points[MOST_POINTS];
    double low[2];
    double high[2];
} Outline;

static void outline_add(Outline *outline, Point point) {
    outline->points[outline->count++] = point;
    for (size_t a = 0; a < 2; a++) {
        if (isfinite(point.xy[a])) {
            outline->low[a] = fmin(outline->low[a], point.xy[a]);
            outline->high[a] = fmax(outline->high[a], point.xy[a]);
        }
    }
}

/* The least and the greatest of each stretch. The first and the last point are stretches of their
 * own. */
static void trace_outline(const Curve *curve, Outline *outline) {
    const size_t span = curve->count / STRETCHES + 1;
    for (size_t start = 0; start < curve->count;) {
        const size_t left = curve->count - 1 - start;
        const size_t end = start + (start == 0 || left == 0 ? 1 : span < left ? span : left);
        Point low = {0};
        Point high = {0};
        for (Point point = {.index = start}; point.index < end; point.index++) {
            curve->point(curve->context, point.index, point.xy);
            low = point.index == start || point.xy[1] < low.xy[1] || isnan(low.xy[1]) ? point : low;
            high = point.index == start || point.xy[1] >= high.xy[1] || isnan(high.xy[1]) ? point
                                                                                          : high;
        }
        outline_add(outline, low.index < high.index ? low : high);
        if (low.index != high.index) {
            outline_add(outline, low.index < high.index ? high : low);
        }
        start = end;
    }
}

/* Whether a line between two points shows those between them. Its ends must be alike, so that it
 * does on a logarithmic axis too, and it may not cut off the curve's least or greatest value. */
static bool is_straight(const Outline *outline, size_t first, size_t last) {
    const double *from = outline->points[first].xy;
    const double *to = outline->points[last].xy;
    const double allowed =
        fmin(UNSEEN * (outline->high[1] - outline->low[1]), 0.01 * fabs(from[1]));
    bool straight = fabs(to[1] - from[1]) <= 0.2 * fabs(from[1]);
    for (size_t i = first + 1; straight && i < last; i++) {
        const double *xy = outline->points[i].xy;
        const double share = (xy[0] - from[0]) / (to[0] - from[0]);
        const bool extreme = xy[1] == outline->low[1] || xy[1] == outline->high[1];
        straight = fabs(from[1] + share * (to[1] - from[1]) - xy[1]) <= allowed &&
                   !(extreme && xy[1] != from[1] && xy[1] != to[1]);
    }
    return straight;
}

/* Enough to tell apart ten thousand values across the curve. */
static int digits_along(const Outline *outline, size_t axis) {
    const double size = fmax(fabs(outline->low[axis]), fabs(outline->high[axis]));
    const double hidden = floor(log10(size / (outline->high[axis] - outline->low[axis])));
    return outline->count > FEW_POINTS ? (int)fmax(5.0, fmin(MOST_DIGITS, 5.0 + hidden))
                                       : MOST_DIGITS;
}

/* A count stays as it is. */
static double rounded(double value, int digits) {
    return value == floor(value) && fabs(value) < 1e9 ? value
                                                      : strtod(numeral(value, digits).text, NULL);
}

void plot_curve(cJSON *plot, const Curve *curve) {
    if (plot == NULL) {
        return;
    }
    cJSON *entry = json_put_object(json_get(plot, "series"), NULL);
    json_put_text(entry, "name", curve->name);
    json_put_text(entry, "style", curve->style);
    cJSON *const lists[] = {json_put_array(entry, "x"), json_put_array(entry, "y")};
    Outline outline = {.low = {INFINITY, INFINITY}, .high = {-INFINITY, -INFINITY}};
    trace_outline(curve, &outline);
    const int digits[] = {digits_along(&outline, 0), digits_along(&outline, 1)};
    const bool whole = outline.count <= FEW_POINTS || same_text(curve->style, "points");
    for (size_t i = 0, kept = 0; i < outline.count; i++) {
        const bool needed = whole || i == 0 || i + 1 == outline.count || i > kept + MOST_LEFT_OUT ||
                            !is_straight(&outline, kept, i + 1);
        for (size_t a = 0; needed && a < 2; a++) {
            json_put_number(lists[a], NULL, rounded(outline.points[i].xy[a], digits[a]));
            kept = i;
        }
    }
}
