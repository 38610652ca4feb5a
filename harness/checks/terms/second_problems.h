/* The problems that machgate can pose by itself. Each is made from the case's own solution, so that
 * it stays positive, periodic, 0 on a wall or mirrored there if that one is. */
#ifndef HARNESS_CHECKS_TERMS_SECOND_PROBLEMS_H
#define HARNESS_CHECKS_TERMS_SECOND_PROBLEMS_H

#include "harness/checks/terms/study.h"

/* At this pace, a solution has the same initial state, and stays among the states that it had. */
#define SLOW_PACE 0.25

typedef struct {
    Changes changes;
    const char *words; /* such as "the same solution at a quarter of its pace" */
} SecondProblem;

/* Each changes more than the one before it, and so is more likely to upset a solver that has some
 * of its boundary values built in. */
typedef enum {
    SLOWER, /* It tells a derivative by time from the other terms. */
    /* It is also stretched in one half of each axis and squeezed in the other, which gives each
     * derivative in space a shape of its own. */
    WARPED,
    HALVED, /* It is also half as large, which tells a linear term from a product of fields. */
    SECOND_PROBLEM_KINDS
} SecondProblemKind;

/* NULL if it cannot be posed. */
const SecondProblem *pose_second_problem(const Study *study, SecondProblemKind kind);

#endif
