/* Convergence without a reference: the order from three runs, the Richardson value, and the grid
 * convergence index of Celik et al., J. Fluids Eng. 130 (2008) 078001. */
#ifndef HARNESS_CHECKS_RICHARDSON_H
#define HARNESS_CHECKS_RICHARDSON_H

#include "harness/checks/orders.h"

/* What changes from run to run: a field in each of some norms, or else a column of the history. */
typedef struct {
    Word field;
    Word quantity;
    List norms;
    bool relative;
} Study;

/* `sweep` has the runs and their h, the coarsest first. */
void judge_self_convergence(Judging *j, const Study *study, const Refinement *sweep,
                            Sequence sequence);

#endif
