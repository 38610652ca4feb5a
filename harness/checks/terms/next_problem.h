/* Which second problem to solve next. It is chosen from the formulas alone, as the one in which
 * the mistakes that could still hide would show best. */
#ifndef HARNESS_CHECKS_TERMS_NEXT_PROBLEM_H
#define HARNESS_CHECKS_TERMS_NEXT_PROBLEM_H

#include "harness/checks/terms/factors.h"
#include "harness/checks/terms/second_problems.h"

enum { MOST_PROBLEMS = 7 }; /* with the case's own */

/* The problems that the solver has got right so far. The case's own is the first. */
typedef struct {
    size_t count;
    Alterations alterations[MOST_PROBLEMS];
    const Study *studies[MOST_PROBLEMS];
} Tried;

typedef struct {
    Alterations alterations; /* none, if no problem would show the mistakes */
    size_t parent;           /* the place of the tried problem that it alters in one more way */
} NextProblem;

/* For the terms that are still unbounded. `joint` is from all the problems so far. */
NextProblem next_problem(const Tried *tried, const Factors *factors, const JointEstimate *joint);

#endif
