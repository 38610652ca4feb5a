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
} Level;

/* The sweep's runs from the coarsest to the finest, with their h. The caller frees them. NULL, with
 * an error recorded, if two have the same h. */
Level *levels_of(Judging *j, double (*h_of)(const Judging *j));

typedef struct {
    const char *subject; /* "the l2 error of u" */
    const char *legend;
    const char *h_label;
    const char *y_label;
    size_t pairs; /* how many of the finest are judged */
} Sequence;

/* Judges the pairs, and adds the log-log plot and the table. */
void judge_orders(Judging *j, const Level *levels, size_t count, const Sequence *sequence);

/* One fall in error, for a check that works out the order itself. */
typedef struct {
    const Level *coarse;
    const Level *fine;
    double order;
    double steepest; /* the largest ratio of the two errors that the band allows */
    const char *remark;
} Fall;

Bound order_band(const Judging *j);

/* Returns false if the pair is left out as round-off. */
bool judge_fall(Judging *j, const Fall *fall, const char *subject);
void judge_inconclusive(Judging *j, const char *subject, const Level *finest);

/* Adds a series of errors, with the slope of the band's middle if the check has a band. */
void plot_errors(Judging *j, const Level *levels, size_t count, const Sequence *sequence);

/* A table with these columns, which end in NULL, and its next row. Both accept NULL. */
cJSON *table_add(Judging *j, const char *subject, const char *const *columns);
void table_row(cJSON *table, const char *first, const double *numbers, size_t count);

#endif
