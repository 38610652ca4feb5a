/* The reference solvers that a check can name in "against", set up from a case. */
#ifndef HARNESS_EULER_REFERENCE_H
#define HARNESS_EULER_REFERENCE_H

#include "harness/drivers/solution.h"

/* The keys of an "against" object. */
extern const Key REFERENCE_KEYS[];

/* Checks that the case gives a reference solver what it needs, and that it can give the field. */
void reference_read(Case *c, const cJSON *against, const char *field);
void reference_resolve(Case *c, const Run *run, const cJSON *against);

/* The exact Riemann solution costs nothing. The others are solved by a worker. */
bool reference_needs_worker(const cJSON *against);
double reference_cost(const Case *c, const Run *run, const cJSON *against);
bool reference_solve(Case *c, const Run *run, const cJSON *against, const char *folder,
                     Error *error);

/* Sets each part of `fields` to the reference, at its points or as means over its cells. `folder`
 * is the one that reference_solve wrote. */
bool reference_sample(const Case *c, const Run *run, const cJSON *against, const char *folder,
                      size_t time_index, bool as_means, Fields *fields, Error *error);

#endif
