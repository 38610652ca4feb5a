/* The cells of a uniform grid, and the step that advances them. */
#ifndef COMPRESSIBLE_FLOW_H
#define COMPRESSIBLE_FLOW_H

#include "problem.h"

#include <stddef.h>

/* Every array has this many layers of ghost cells beyond each side of the box. */
enum { GHOSTS = 2 };

typedef struct {
    const Settings *settings;
    double h[AXES];
    ptrdiff_t stride[AXES];
    size_t size; /* of each array */
    int steps;   /* that have been taken */
    double t;
    Conserved *q; /* the state. The other arrays are used within a step. */
    Conserved *before;
    Conserved *source;
    Conserved *rate;
    Primitive *w;
} Flow;

/* The place of a cell in the arrays. The box has i from 0 to nx - 1, and j from 0 to ny - 1. */
static inline ptrdiff_t cell_at(const Flow *flow, int i, int j) {
    return (i + GHOSTS) * flow->stride[X] + (j + GHOSTS) * flow->stride[Y];
}

static inline double centre(const Flow *flow, int axis, int index) {
    return (index + 0.5) * flow->h[axis];
}

/* The flow at t = 0. The settings must outlive it. */
Flow flow_create(const Settings *settings, const Problem *problem);
void flow_free(Flow *flow);

/* Takes one step, to this time. It stops the program if it meets an unphysical state. */
void flow_advance(Flow *flow, const Problem *problem, double time);

#endif
