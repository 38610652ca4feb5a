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

typedef enum { SWAP_AXES, MIRROR, SHIFT } Symmetry;

/* `chosen` has a bit for each axis that takes part. */
Transform transform_of(Symmetry symmetry, unsigned chosen, const Run *run);
bool same_transform(const Transform *a, const Transform *b);

void transform_problem(const Transform *transform, Problem *problem);
/* Brings a result of the transformed problem back to the original grid. */
Snapshot transform_back(Arena *arena, const Transform *transform, const Grid *original,
                        const Snapshot *result);

#endif
