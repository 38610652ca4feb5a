/* From the result of a transformed problem back to what the original one's should be. */
#ifndef HARNESS_DRIVERS_TRANSFORM_RESULT_H
#define HARNESS_DRIVERS_TRANSFORM_RESULT_H

#include "harness/data/mesh/mesh.h"
#include "harness/drivers/transform/transform.h"

static inline bool is_inside_domain(const Component *part) {
    return part->on->mesh == NULL || part->on->mesh->role == MESH_DOMAIN;
}

/* placing.c. These set a transform's offsets. `original` is a result of the original problem, which
 * tells what the case does not, and may be NULL if the case has a grid. */

/* A mirror is about the middle of the box, and a shift takes the points onto each other. */
bool transform_place(Transform *transform, const Run *run, const Snapshot *original, Error *error);
/* For a symmetry of one result: the middle of the box stays where it is. */
void transform_about_centre(Transform *transform, const Run *run, const Snapshot *original);

/* result.c */

/* The precision of values after they are divided by this. */
Precision precision_over(Precision kept, double divisor);

/* Gives the fields of `result` at the points of `original`, with their components, signs and units
 * brought back. The two may be the same snapshot, whose image this then is. A field that cannot be
 * brought back is listed as unusable, and it fails only if that is so of all. */
bool transform_back(Arena *arena, const Run *run, const Transform *transform,
                    const Snapshot *result, const Snapshot *original, Snapshot *back, Error *error);

/* The same for arrays on the transformed grid, which need no original result. */
bool transform_back_to_grid(Arena *arena, const Run *run, const Transform *transform,
                            const Snapshot *result, const Grid *grid, Snapshot *back, Error *error);

#endif
