/* A sweep that claims that a parameter does not matter shows nothing if the solver never got it. */
#ifndef HARNESS_CHECKS_SAME_INPUT_H
#define HARNESS_CHECKS_SAME_INPUT_H

#include "harness/judging/judging.h"

/* For the kind's hooks. The first makes the check read a sweep, and the second keeps a digest of
 * each run's input in its kind_data. */
void sweep_of_inputs_read(Check *check, Word over);
void sweep_of_inputs_resolve(const Check *check, const Run *run);

/* After the sweep is judged: records a doubt if it passed, and its runs were all the same run. */
void require_different_inputs(Judging *j);

#endif
