/* The problems that machgate can pose by itself. Each is made from the case's own solution, so that
 * it stays positive, periodic, 0 on a wall or mirrored there if that one is. */
#ifndef HARNESS_CHECKS_TERMS_SECOND_PROBLEMS_H
#define HARNESS_CHECKS_TERMS_SECOND_PROBLEMS_H

#include "harness/checks/terms/study.h"

/* At this pace, a solution has the same initial state, and stays among the states that it had. */
#define SLOW_PACE 0.25

enum { MOST_ALTERED_FIELDS = 8 };

/* The ways to alter a solution. */
enum {
    SLOWER = 0, /* It tells a derivative by time from the other terms. */
    /* It is stretched in one half of each axis and squeezed in the other, which gives each
     * derivative in space a shape of its own. */
    WARPED = 1,
    HALVED = 2, /* It is half as large, which tells a linear term from a product of fields. */
    /* There is one of these for each axis. It is constant along that, so that only the terms of the
     * other axes remain. */
    FLAT = 3,
    /* There is one of each of these for each field. */
    FIELD_HALVED = FLAT + 3,
    /* A positive field is moved towards 0. It then varies by a larger fraction of itself, and so
     * does a coefficient that depends on it. */
    FIELD_LOWERED = FIELD_HALVED + MOST_ALTERED_FIELDS,
    ALTERATION_COUNT = FIELD_LOWERED + MOST_ALTERED_FIELDS
};

/* A bit for each of those. The case's own problem has none. */
typedef unsigned Alterations;

typedef struct {
    Changes changes;
    const char *words; /* such as "the same solution at a quarter of its pace" */
} SecondProblem;

/* NULL if it cannot be posed. */
const SecondProblem *pose_second_problem(const Study *study, Alterations alterations);

#endif
