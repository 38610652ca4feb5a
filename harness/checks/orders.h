/* Orders of convergence: log(e₁/e₂)/log(h₁/h₂), judged against a band. */
#ifndef HARNESS_CHECKS_ORDERS_H
#define HARNESS_CHECKS_ORDERS_H

#include "harness/checks/judging.h"

typedef struct {
    const Run *run;
    double h;
    double error;
    double size;      /* errors under "noise" times this are round-off */
    Place place;      /* of the largest error */
    double coarser_h; /* if the error is the change from another run, its h; else 0 */
    double precision; /* that its file kept */
    bool interpolated;
} Refinement;

/* The sweep's runs from the coarsest to the finest, with their h. NULL, with
 * an error recorded, if two have the same h. `h_of` records why it gives NaN. */
Refinement *refinements_of(Judging *j, double (*h_of)(Judging *j, const Run *run));

double mach_number(Judging *j, const Run *run); /* the h of a sweep over eps */

Bound order_band(List order);

typedef struct {
    const char *id;      /* "l2-error-u" */
    const char *subject; /* "the l2 error of u" */
    const char *legend;
    const char *h_label;
    const char *y_label;
    size_t pairs; /* how many of the finest are judged */
    Bound band;   /* this and the noise are the finest run's */
    double noise;
    bool follows_precision; /* the noise is at least that of the result's digits */
    double view_order;      /* of the error in values that are interpolated */
} Sequence;

double noise_of(const Sequence *sequence, double precision);
double field_precision(Field field);

/* Judges the pairs, and adds the log-log plot and the table. */
void judge_orders(Judging *j, const Refinement *sweep, size_t count, const Sequence *sequence);

/* For a check that works out the order itself. */
typedef struct {
    const Refinement *coarse;
    const Refinement *fine;
    double order;
    double steepest; /* the largest ratio of the two errors that the band allows */
    const char *remark;
} ErrorPair;

/* Returns false if the pair is left out as round-off. */
bool judge_pair(Judging *j, const ErrorPair *pair, const Sequence *sequence);
void judge_inconclusive(Judging *j, const char *subject, const Refinement *finest);

/* Adds a series of errors, with the slope of the band's middle if the check has a band. */
void plot_errors(Judging *j, const Refinement *sweep, size_t count, const Sequence *sequence);

/* A table with these columns, which end in NULL, and its next row. Both accept NULL. */
cJSON *table_add(Judging *j, const char *subject, const char *const *columns);
void table_row(cJSON *table, const char *first, const double *numbers, size_t count);

#endif
