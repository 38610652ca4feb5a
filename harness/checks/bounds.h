/* The bound of `expect` and `error`: a value with tolerances, or a min and a max. */
#ifndef HARNESS_CHECKS_BOUNDS_H
#define HARNESS_CHECKS_BOUNDS_H

#include "harness/checks/judging.h"

extern const Key BOUND_KEYS[];

void bound_read(Case *c, const Check *check);
void bound_resolve(Case *c, const Check *check, const Run *run);

/* For the run that is bound. */
Bound bound_of(const Judging *j);

/* Writes " is 0.5 within rtol 0.01", with the citation of a published value. */
void claim_bound(const Judging *j, Text *claim);

#endif
