/* Convergence without a reference: the order from three runs, the Richardson value, and the grid
 * convergence index of Celik et al., J. Fluids Eng. 130 (2008) 078001. */
#ifndef HARNESS_CHECKS_ORDERS_RICHARDSON_H
#define HARNESS_CHECKS_ORDERS_RICHARDSON_H

#include "harness/checks/orders/orders.h"
#include "harness/judging/view.h"

/* What changes from run to run: a field in each of some norms, or else a number. */
typedef struct {
    Subject subject;
    List norms;
    bool relative;
    bool by_fit;        /* the order that is judged is that of least squares */
    Number uncertainty; /* the most allowed */
} Study;

/* `sweep` has the runs and their h, the coarsest first. */
void judge_self_convergence(Judging *j, const Study *study, const Refinement *sweep,
                            Sequence sequence);

/* least_squares.c: for a number, and four runs or more. */
void judge_least_squares(Judging *j, const Study *study, const Refinement *sweep,
                         const Sequence *sequence);

#endif
