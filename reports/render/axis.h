/* A figure's axis: its range, its ticks, and where a value lies along it. */
#ifndef REPORTS_AXIS_H
#define REPORTS_AXIS_H

#include "harness/base/text.h"

enum { MOST_TICKS = 12 };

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

#endif
