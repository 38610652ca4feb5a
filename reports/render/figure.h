/* A figure of results.json as HTML: a plot in SVG, rasters in PNG, or a table. */
#ifndef REPORTS_RENDER_FIGURE_H
#define REPORTS_RENDER_FIGURE_H

#include "harness/base/json.h"
#include "harness/base/name_index.h"

/* The drawings that a page already has, such as an axis or a field. Starts as {0}. */
typedef struct {
    NameIndex index;
    Arena drawings;
} Shapes;

void shapes_free(Shapes *shapes);

/* Adds some SVG or, if the page has the same already, a reference to that. It empties `drawing`. */
void svg_shared(Text *page, Shapes *shapes, Text *drawing);

void html_figure(Text *page, Shapes *shapes, const cJSON *figure);

/* A coordinate to a tenth of a pixel, in the fewest characters. */
Numeral tenths(double value);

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

enum { PLOT_FONT_SIZE = 15, RASTER_FONT_SIZE = 12, BELOW_A_FRAME = 42 };

/* The rectangle inside a pair of axes, in whole units of its SVG. */
typedef struct {
    double left;
    double top;
    double width;
    double height;
    double font_size; /* the largest that report.css gives its text, on any screen */
    Axis x;
    Axis y;
} Frame;

static inline double frame_x(const Frame *frame, double value) {
    return frame->left + frame->width * axis_fraction(&frame->x, value);
}

static inline double frame_y(const Frame *frame, double value) {
    return frame->top + frame->height * (1.0 - axis_fraction(&frame->y, value));
}

/* svg_axes.c: ticks and a name, and grid lines if asked for. The x axis has the border too. */
void svg_x_axis(Text *page, Shapes *shapes, const Frame *f, const char *name, bool grid);
void svg_y_axis(Text *page, Shapes *shapes, const Frame *f, const char *name, bool grid);

/* The least `left` of a frame at which the name of its y axis is clear of the labels. */
double room_for_y_axis(const Axis *axis, double font_size);

/* A ring around a point, with a label that may be "". */
void svg_mark(Text *page, const Frame *frame, const cJSON *mark);

/* gauge.c: for a check that has "gauge", its values beside the range that each is allowed. */
void html_gauges(Text *page, Shapes *shapes, const cJSON *check);

void svg_plot(Text *page, Shapes *shapes, const cJSON *plot);
void html_intervals(Text *page, Shapes *shapes, const cJSON *figure);

/* raster.c: a page that has rasters needs the colour scales, once. */
void svg_raster(Text *page, Shapes *shapes, const cJSON *panel);
void svg_colour_scales(Text *page);

#endif
