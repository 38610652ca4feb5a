/* A column of a history as a function of time. */
#ifndef HARNESS_DATA_NUMERICS_TIME_SERIES_H
#define HARNESS_DATA_NUMERICS_TIME_SERIES_H

#include "harness/data/model/history.h"

typedef struct {
    const double *times; /* they rise. After a restart, the later row stands for its time. */
    const double *values;
    size_t count;
    Precision of_times;
    Precision of_values;
} TimeSeries;

TimeSeries time_series_of(Arena *arena, Series series);

typedef struct {
    double value;
    double rounding; /* the most that the digits of the rows may have moved it by */
} Interpolated;

/* The value of the row at that time or, between rows, of the cubic through the nearest four. It is
 * NaN outside the rows. */
Interpolated time_series_at(const TimeSeries *series, double time);

#endif
