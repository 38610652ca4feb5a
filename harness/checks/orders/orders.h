/* Orders of convergence: log(e₁/e₂)/log(h₁/h₂), judged against a band. */
#ifndef HARNESS_CHECKS_ORDERS_ORDERS_H
#define HARNESS_CHECKS_ORDERS_ORDERS_H

#include "harness/judging/figures/figures.h"
#include "harness/judging/view.h"

typedef struct {
    const Run *run;
    double h;
    double error;
    double size;       /* errors under "noise" times this are round-off */
    Place place;       /* of the largest error */
    double coarser_h;  /* if the error is the change from another run, its h; else 0 */
    Rounding rounding; /* of the error */
    bool interpolated;
} Refinement;

void sort_coarsest_first(Refinement *sweep, size_t count);

/* The sweep's runs from the coarsest to the finest, with their h. NULL, with
 * an error recorded, if two have the same h. `h_of` records why it gives NaN. */
Refinement *refinements_of(Judging *j, double (*h_of)(Judging *j, const Run *run));

/* The value of the parameter that a check sweeps, and the same as an `h_of`. */
double swept_number(const Check *check, const Run *run);
double swept_h(Judging *j, const Run *run);

Bound order_band(List order);
/* Whether the band has no upper end, as in [1.8, null]. */
bool is_open_band(List order);

typedef struct {
    const char *id;      /* "l2-error-u" */
    const char *subject; /* "the l2 error of u" */
    const char *legend;
    const char *h_label;
    const char *y_label;
    size_t pairs; /* how many of the finest are judged */
    Bound band;   /* this and the noise are the finest run's */
    double noise;
    double view_order; /* of the error in values that are interpolated */
    bool relative;
    bool by_fit;        /* against self: the order that is judged is that of least squares */
    Number uncertainty; /* against self: the most allowed */
} Sequence;

/* A rounding as an order takes it. One that is only guessed, as from a lone 1.0004, counts for
 * nothing: rounding scatters orders, and so fails a wrong solver too. */
Rounding rounding_for_orders(Rounding rounding);
/* The error that round-off, or the digits of the solver's output, can explain. */
double noise_in(const Sequence *sequence, const Refinement *refinement);

/* Judges the pairs, and adds the log-log plot and the table. */
void judge_orders(Judging *j, const Refinement *sweep, size_t count, const Sequence *sequence);

/* For a sweep that claims to converge, after its orders: notes the finest error for baselines, and
 * records a doubt if it is far above a coarser run's. */
void judge_finest_error(Judging *j, const Refinement *sweep, size_t count,
                        const Sequence *sequence);

/* Two successive errors, for a check that works out their order itself. */
typedef struct {
    const Refinement *coarse;
    const Refinement *fine;
    double order;
    double steepest; /* the largest ratio of the two errors that the band allows */
    double gain;     /* how much the order rises with the logarithm of that ratio */
    const char *remark;
} ErrorPair;

/* Returns false if the pair is left out as round-off. */
bool judge_pair(Judging *j, const ErrorPair *pair, const Sequence *sequence);
void judge_round_off(Judging *j, const char *subject, const Refinement *finest);

/* Adds a series of errors, with the slope of the band's middle if the check has a band. */
void plot_errors(Judging *j, const Refinement *sweep, size_t count, const Sequence *sequence);

/* richardson.c: judges how the check's subject changes from run to run. `sweep` has the runs and
 * their h, the coarsest first. */
void judge_self_convergence(Judging *j, const Refinement *sweep, Sequence sequence);
/* least_squares.c: the same for a number, from four runs or more. */
void judge_least_squares(Judging *j, const Refinement *sweep, const Sequence *sequence);

/* like_runs.c: records a doubt if the runs cover different boxes, or mask different parts. */
void require_like_runs(Judging *j);
/* The points of the check's field, or else of the first one. NULL if the solver gave none. */
const Support *points_of(Judging *j, const Run *run, Error *error);

#endif
