/* Convergence without a reference: the order from three runs, the Richardson value, and the grid
 * convergence index of Celik et al., J. Fluids Eng. 130 (2008) 078001. */
#ifndef HARNESS_CHECKS_RICHARDSON_H
#define HARNESS_CHECKS_RICHARDSON_H

#include "harness/checks/orders.h"

/* `levels` has the sweep's runs and their h, the coarsest first. */
void judge_self_convergence(Judging *j, const Level *levels, Sequence sequence);

#endif
