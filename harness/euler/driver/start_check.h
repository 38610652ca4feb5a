/* A rough check of a problem's set-up that shares none of its arithmetic. A mean over a cell lies
 * between the values that a function has in that cell, so a state that is far outside them was not
 * made from the case's "initial". */
#ifndef HARNESS_EULER_START_CHECK_H
#define HARNESS_EULER_START_CHECK_H

#include "harness/euler/problem.h"

/* For a problem as problem_build made it. It fails only on a velocity or a range of density that is
 * several times too large, on cells that are several times too small, or on another γ. */
bool start_is_plausible(const Run *run, const Problem *problem, Error *error);

#endif
