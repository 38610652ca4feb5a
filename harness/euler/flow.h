/* A raw state of the flow, from which the harness measures everything with its own arithmetic. */
#ifndef HARNESS_EULER_FLOW_H
#define HARNESS_EULER_FLOW_H

#include "harness/euler/fields.h"
#include "harness/euler/problem.h"

/* Cell (i, j, k) and its low faces are at i + j*stride[1] + k*stride[2]. */
typedef struct {
    size_t stride[3];
    const double *deviation;
    const double *pressure; /* the solver's own: it is taken at ε = 0, and else only checked */
    const double *velocity[3];
} Flow;

/* A problem's initial state. */
Flow flow_of_problem(const Problem *problem);

/* Copies one of a flow's arrays into the grid's layout. */
void flow_gather(const Grid *grid, const Flow *flow, const double *array, double *dense);

/* π = ρ̄^γ ((1 + d/ρ̄)^γ − 1)/ε² in every cell, or the flow's own at ε = 0. */
void flow_pressure(const Problem *problem, const Flow *flow, double *pressure);

/* The fields that `machgate solve` writes. */
Snapshot flow_snapshot(Arena *arena, const Problem *problem, const Flow *flow);

#endif
