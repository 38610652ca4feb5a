/* A figure of results.json as HTML: a plot in SVG, rasters in PNG, or a table. */
#ifndef REPORTS_RENDER_FIGURE_H
#define REPORTS_RENDER_FIGURE_H

#include "harness/base/json.h"

void html_figure(Text *page, const cJSON *figure);

enum { MOST_TICKS = 12 };

/* axis.c: an axis has a range and ticks. */
typedef struct {
    bool logarithmic;
    double low; /* as log10 if logarithmic */
    double high;
    double offset; /* taken off the labels of a range too narrow to label in full */
    size_t tick_count;
    double ticks[MOST_TICKS];
    Numeral labels[MOST_TICKS];
} Axis;

/* An axis that holds low to high, with `padding` of the range beyond each end and about `wanted`
 * ticks. */
Axis axis_over(double low, double high, bool logarithmic, double padding, size_t wanted);

/* From 0 at the low end to 1 at the high end. NaN for what the axis cannot show. */
double axis_fraction(const Axis *axis, double value);

/* The name of the axis, with its offset. The caller frees it. */
char *axis_title(const Axis *axis, const char *name);

/* The rectangle inside a pair of axes, in the units of its SVG. */
typedef struct {
    double left;
    double top;
    double width;
    double height;
    Axis x;
    Axis y;
} Frame;

static inline double frame_x(const Frame *frame, double value) {
    return frame->left + frame->width * axis_fraction(&frame->x, value);
}

static inline double frame_y(const Frame *frame, double value) {
    return frame->top + frame->height * (1.0 - axis_fraction(&frame->y, value));
}

/* The border, ticks and names, and grid lines if asked for. */
void svg_axes(Text *page, const Frame *frame, const char *x_name, const char *y_name, bool grid);

/* A ring around a point, with a label that may be "". */
void svg_mark(Text *page, const Frame *frame, const cJSON *mark);

/* gauge.c: for a check that has "gauge", its values beside the range that each is allowed. */
void html_gauges(Text *page, const cJSON *check);

void svg_plot(Text *page, const cJSON *plot);
void svg_intervals(Text *page, const cJSON *figure);
void svg_raster(Text *page, const cJSON *panel);

#endif
