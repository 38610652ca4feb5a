/* The limit on the cells that extra solves may update. The pool keeps the limit on their time. */
#ifndef HARNESS_CHECKS_ORDERS_WORK_H
#define HARNESS_CHECKS_ORDERS_WORK_H

#include "harness/judging/extra_solves.h"

/* Whether these solves, with the extra ones that the runs have had already, update at most five
 * times as many cells as the runs' planned solves did. Each solve is of one of the runs. */
bool is_within_the_work(Judging *j, const Run *const *runs, size_t run_count,
                        const ExtraSolve *solves, size_t count);

/* The fraction of the run's time that a solve with these changes covers. */
double fraction_of_time(const Run *run, const Changes *changes);

#endif
