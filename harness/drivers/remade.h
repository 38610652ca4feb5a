/* The exact solution and the sources of a solve whose changes alter them. */
#ifndef HARNESS_DRIVERS_REMADE_H
#define HARNESS_DRIVERS_REMADE_H

#include "harness/case/manufactured/manufactured.h"
#include "harness/drivers/changes.h"

/* A formula of the solution, with the changes' `frozen`, `pace`, `warp` and `amplitude`. `changes`
 * may be NULL.
 */
const Expression *remade_solution(Case *c, const Changes *changes, const Expression *tree);

/* The same for one field. The built-in solver has only its velocity warped. It keeps its total
 * mass, which a warped density would not. */
const Expression *remade_component(Case *c, const Changes *changes, const Expression *tree,
                                   bool is_velocity);

/* The same for all of "exact", with `offsets`, `amplitudes`, `blend` and `keeps_divergence` too,
 * and with the sources made anew from the equations, in which the changes' `scaled` parts have
 * their factors. Without such changes, or without "equations", they are the case's own. */
Functions remade_functions(Case *c, const Changes *changes);

/* As exact_put_in, with those fields. */
const Expression *remade_put_in(Case *c, const Changes *changes, const Expression *tree);

#endif
