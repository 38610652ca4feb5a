/* The rate at which a column of a history grows or decays: the slope of the least-squares line
 * through the logarithm of its size, against time. Every row weighs the same. */
#ifndef HARNESS_CHECKS_GROWTH_RATE_H
#define HARNESS_CHECKS_GROWTH_RATE_H

#include "harness/judging/judging.h"

/* ln|value| = mean_logarithm + rate (t − mean_time) */
typedef struct {
    double rate;
    double mean_time;
    double mean_logarithm;
} Growth;

/* Sets the measurement's value, rounding and place. False if an error was recorded. */
bool growth_measure(Judging *j, const Run *run, const Trace *trace, Growth *growth, Measurement *m);
void growth_plot(Judging *j, const Run *run, const Trace *trace, Growth growth);

#endif
