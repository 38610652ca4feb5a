/* Symmetries of the discrete problem: axes exchanged, mirrored, or shifted by whole cells. */
#ifndef HARNESS_EULER_TRANSFORM_H
#define HARNESS_EULER_TRANSFORM_H

#include "harness/euler/fields.h"
#include "harness/euler/problem.h"

typedef struct {
    size_t target[3]; /* the axis that each axis becomes */
    bool mirrored[3];
    size_t shift[3];
} Transform;

/* What an invariance check's "under" and "axes" mean on a grid. */
Transform transform_of(const cJSON *check, const Grid *grid);

Grid transform_grid(const Transform *transform, const Grid *grid);
void transform_problem(const Transform *transform, Problem *problem);

/* Brings a result of the transformed problem back to the original grid. */
Snapshot transform_back(const Transform *transform, const Grid *original, const Snapshot *result);

#endif
