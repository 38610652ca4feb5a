/* The data of a check's pictures, as results.json holds it. reports/ draws them. */
#ifndef HARNESS_JUDGING_FIGURES_FIGURES_H
#define HARNESS_JUDGING_FIGURES_FIGURES_H

#include "harness/judging/judging.h"

/* Every function here accepts a NULL figure and then does nothing. These three return NULL once a
 * check has enough figures; failures may have twice as many. */
cJSON *figure_add(Judging *j, const char *type, const char *title);
cJSON *plot_add(Judging *j, const char *title, const char *x_label, const char *y_label);

/* The last plot of this title while it has room for another run, else a new one. */
cJSON *plot_shared(Judging *j, const char *title, const char *x_label, const char *y_label);

void plot_logarithmic(cJSON *plot, const char *axis);

/* Points are asked for in order, and given as xy[0] and xy[1]. */
typedef struct {
    const char *name;
    const char *style; /* line, points, reference or slope */
    size_t count;
    void (*point)(void *context, size_t index, double *xy);
    void *context;
} Curve;

/* A long curve is thinned to the least and the greatest of each stretch, so no extreme is lost. */
void plot_curve(cJSON *plot, const Curve *curve);
void plot_arrays(cJSON *plot, const char *name, const char *style, const double *x, const double *y,
                 size_t count);

/* Against time. */
void plot_trace(cJSON *plot, const char *name, const Trace *trace);
void plot_mark_row(cJSON *plot, const Trace *trace, size_t row);
void plot_mark(cJSON *plot, double x, double y, const char *label);

/* A table with these columns, which end in NULL, and its next row. */
cJSON *table_add(Judging *j, const char *subject, const char *const *columns);
void table_row(cJSON *table, const char *first, const double *numbers, size_t count);

void table_row_of_words(cJSON *table, const char *const *cells); /* they end in NULL */

/* Named values with their uncertainties, one below another, beside the band that they must be in.
 * A row's status is one that a check may have. */
cJSON *intervals_add(Judging *j, const char *subject, double centre, double allowed);
void intervals_row(cJSON *figure, const char *label, double value, double uncertainty,
                   const char *status);

/* The name of a run in a legend or a title. */
const char *run_name(const Run *run);
/* A title, followed by the label of a run or a sweep if that has one. */
const char *titled(Judging *j, const char *title, const char *label);

/* pictures.c: a profile for fields on a line, or else a raster of the plane through `spot`. */
void picture_field(Judging *j, const Run *run, Field field, Spot spot);
void picture_comparison(Judging *j, const Run *run, Field result, Field reference,
                        const char *reference_name, Spot worst);

/* One draw that passes looks much like another. */
bool needs_few_figures(const Judging *j);

#endif
