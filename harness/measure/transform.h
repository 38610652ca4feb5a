/* Symmetries of the discrete problem: axes exchanged, mirrored, or shifted by whole cells. */
#ifndef HARNESS_MEASURE_TRANSFORM_H
#define HARNESS_MEASURE_TRANSFORM_H

#include "harness/case/problem.h"
#include "harness/fields/snapshot.h"

typedef struct {
    size_t target[3]; /* the axis that each axis becomes */
    bool mirrored[3];
    size_t shift[3];
} Transform;

/* What an invariance check's "under" and "axes" mean on a mesh. */
Transform transform_of(const cJSON *check, const Mesh *mesh);

Mesh transform_mesh(const Transform *transform, const Mesh *mesh);
void transform_problem(const Transform *transform, Problem *problem);

/* Brings a result of the transformed problem back to the original mesh. */
Snapshot transform_back(const Transform *transform, const Mesh *original, const Snapshot *result);

#endif
