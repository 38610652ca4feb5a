/* A sweep that claims that a parameter does not matter shows nothing if the solver never got it. */
#ifndef HARNESS_CHECKS_SAME_INPUT_H
#define HARNESS_CHECKS_SAME_INPUT_H

#include "harness/judging/judging.h"

/* After the sweep is judged: records a doubt if it passed, and its runs were all the same run. */
void require_different_inputs(Judging *j);

#endif
