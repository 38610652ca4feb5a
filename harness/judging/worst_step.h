/* What checks of a whole history share: the worst value, and the step to blame for it. */
#ifndef HARNESS_JUDGING_WORST_STEP_H
#define HARNESS_JUDGING_WORST_STEP_H

#include "harness/judging/judging.h"

typedef struct {
    double limit;
    double value; /* the largest so far, or NaN once there was one */
    size_t row;   /* the first that was over the limit or, while none was, the largest */
    bool exceeded;
    double *values;    /* if it is given, each row's is kept there */
    double most;       /* the largest value may truly be this, given the digits of the history */
    double least;      /* and is at least this */
    Rounding rounding; /* of the row that may be largest */
} WorstStep;

static inline WorstStep worst_step_under(double limit) {
    return (WorstStep){.limit = limit, .value = -INFINITY, .most = -INFINITY, .least = -INFINITY};
}

static inline void worst_step_add(WorstStep *worst, size_t row, double value) {
    if (worst->values != NULL) {
        worst->values[row] = value;
    }
    if (!isnan(worst->value) && !(value <= worst->value)) {
        worst->value = value;
        worst->row = worst->exceeded ? worst->row : row;
        worst->exceeded = !(value <= worst->limit);
    }
}

/* The same for a value that may be off. */
static inline void worst_step_add_rounded(WorstStep *worst, size_t row, double value,
                                          Rounding rounding) {
    worst_step_add(worst, row, value);
    worst->least = fmax(worst->least, value - rounding.most);
    if (value + rounding.most > worst->most) {
        worst->most = value + rounding.most;
        worst->rounding = rounding;
    }
}

/* amount/scale, where nothing out of nothing is 0: a fluid at rest has no energy to lose. */
static inline double relative_to(double amount, double scale) {
    return amount == 0.0 ? 0.0 : amount / scale;
}

/* A measurement of the worst value, with its step, which may be at most the limit. */
Measurement worst_step_measured(const Judging *j, const WorstStep *worst, const Trace *trace,
                                const char *id, const char *what);
/* Adds the run's trace to a plot against time, and marks the step that exceeded the limit. */
void worst_step_plot(Judging *j, const WorstStep *worst, const Trace *trace, const char *title,
                     const char *label);
/* Plots the kept values against the limit. Beside a whole energy, such a miss may be invisible. */
void worst_step_plot_values(Judging *j, const WorstStep *worst, const Trace *trace,
                            const char *what);

#endif
