/* What no solution can tell apart. This is worked out from the equations, with arbitrary functions
 * in place of the fields. */
#ifndef HARNESS_CHECKS_TERMS_INSEPARABLE_H
#define HARNESS_CHECKS_TERMS_INSEPARABLE_H

#include "harness/checks/terms/study.h"

/* A constraint is an equation that has no source, and to whose source the solver does not respond,
 * as that for mass in most incompressible solvers. Every problem that it is given must meet it. */
bool meets_constraints(const Study *study, Statements sources);

/* For each term, whether it is a fixed sum of larger terms of its equation, whatever the solution
 * is. A term that is written twice is one, and so is diff(v, x, y) beside diff(u, x, x) in a flow
 * that can have no divergence. A mistake in such a term is the same as mistakes in the others. */
const bool *find_redundant_terms(const Study *study);

#endif
