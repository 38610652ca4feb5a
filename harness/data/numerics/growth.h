/* The rate at which a column of a history grows or decays: the slope of the least-squares line
 * through the logarithm of its size, against time. Every row weighs the same. */
#ifndef HARNESS_DATA_NUMERICS_GROWTH_H
#define HARNESS_DATA_NUMERICS_GROWTH_H

#include "harness/data/model/history.h"

typedef struct {
    double rate;
    double mean_time;
    double mean_logarithm;
    double furthest;   /* the largest distance of a logarithm from the line */
    Rounding rounding; /* of the rate */
} Growth;

static inline double growth_logarithm_at(const Growth *growth, double time) {
    return growth->mean_logarithm + growth->rate * (time - growth->mean_time);
}

/* Of the rows from `first` to before `end`. It fails if one of them is 0. */
bool growth_fit(Series series, size_t first, size_t end, Growth *growth, Error *error);

#endif
