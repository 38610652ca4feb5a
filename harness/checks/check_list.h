/* A case's checks as they are read: their kinds, their names, and the runs that each selects. */
#ifndef HARNESS_CHECKS_CHECK_LIST_H
#define HARNESS_CHECKS_CHECK_LIST_H

#include "harness/case/case.h"

/* The keys that every check has. */
extern const Key COMMON_CHECK_KEYS[];

void checks_read(Case *c);

/* Checks the numbers of every check that selects the run, which is bound. */
void checks_resolve(Case *c, const Run *run);

/* Warns of each value in a "where" that selects no run. */
void checks_warn(Case *c);

/* It binds the run, since a "where" may have expressions. */
bool check_selects(Case *c, const Check *check, size_t run);

/* Makes a check read the sweep over a parameter. With a NULL name, that is its key "over", or else
 * the one parameter that is swept. */
void check_sweep(Case *c, Check *check, const char *name, size_t least_runs);

/* The place of the check's time in run->times, or run->time_count if it is not there. */
size_t check_time_index(const Case *c, const Check *check, const Run *run);

#endif
