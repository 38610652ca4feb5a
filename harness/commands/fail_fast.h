/* What --fail-fast still runs after its first failure. The cheapest case that fails often shows
 * only a symptom, such as a lost symmetry, while another would name the wrong term. */
#ifndef HARNESS_COMMANDS_FAIL_FAST_H
#define HARNESS_COMMANDS_FAIL_FAST_H

#include "harness/commands/request.h"

/* Whether some of a judged plan's solves were given up, its extra ones included. */
bool was_cut_short(const Plan *plan);

/* Whether running this case in full could explain the failures in the results better than they are
 * explained now. */
bool may_name_the_cause(const Plan *plan, const cJSON *results);

/* After the pool has stopped at a failure: runs in full the cases that it cut short, the cheapest
 * first, for as long as one is wanted. The pool's `finished` must keep the results up to date. */
bool follow_up_failure(Request *request, const cJSON *results,
                       bool (*is_wanted)(const Plan *plan, const cJSON *results), Error *error);

#endif
