/* The keys "over" and "h": which parameter a check refines, and the size of a cell in each run. */
#ifndef HARNESS_CHECKS_ORDERS_SPACING_H
#define HARNESS_CHECKS_ORDERS_SPACING_H

#include "harness/checks/orders/orders.h"

extern const Key SPACING_KEYS[];

/* A check's hooks `read` and `resolve` call these. The first sets its sweep. */
void spacing_read(Check *check, size_t least_runs);
void spacing_resolve(const Check *check, const Run *run);

/* For refinements_of. It records why it gives NaN. */
double judged_h(Judging *j, const Run *run);
/* The same before the run is solved. Where h is the mesh's own, this is only in proportion to it.
 */
double expected_h(const Check *check, const Run *run);

/* For the axis of a plot: "1/n". */
const char *h_label(Judging *j);

#endif
