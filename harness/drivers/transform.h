/* Symmetries of a problem on a grid: axes exchanged, mirrored or shifted by whole cells, and other
 * units. */
#ifndef HARNESS_DRIVERS_TRANSFORM_H
#define HARNESS_DRIVERS_TRANSFORM_H

#include "harness/case/fields.h"

/* Each is multiplied by two to this power, which changes none of its digits. */
typedef struct {
    int length;
    int density;
    int speed;
} Units;

typedef struct {
    size_t target[3]; /* the axis that each axis becomes */
    bool mirrored[3];
    size_t shift[3]; /* in cells */
    Units units;
} Transform;

typedef enum { SWAP_AXES, MIRROR, SHIFT } Symmetry;

/* `chosen` has a bit for each axis that takes part. */
Transform transform_of(Symmetry symmetry, unsigned chosen, const Run *run);

/* For a job's file. */
void transform_to_json(const Transform *transform, cJSON *json);
Transform transform_from_json(const cJSON *json);

double transform_time(const Transform *transform, double time);
Grid transform_grid(const Transform *transform, const Grid *grid);
/* Values in the cells of the original grid or, with an axis's bit in `staggered`, on its faces
 * across that axis, times a factor. The caller frees the result. */
double *transform_values(const Transform *transform, const Grid *original, const double *values,
                         unsigned staggered, double factor);

/* Brings a result of the transformed problem back to the original grid and units. */
Snapshot transform_back(Arena *arena, const Transform *transform, const Grid *original,
                        const Snapshot *result);

#endif
