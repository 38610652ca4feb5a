/* A column's size on a logarithmic axis, with the line that gave its growth rate. */
#ifndef HARNESS_JUDGING_FIGURES_GROWTH_PLOT_H
#define HARNESS_JUDGING_FIGURES_GROWTH_PLOT_H

#include "harness/data/numerics/growth.h"
#include "harness/judging/judging.h"

void plot_growth(Judging *j, const Run *run, const Trace *trace, const Growth *growth);

#endif
