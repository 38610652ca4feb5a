/* A transform gives a solver the same problem with its axes exchanged, mirrored or shifted, or in
 * other units. This header has the map itself, and what it does to a grid. Beside it, problem.h has
 * what it does to the rest of a solver's input, and result.h brings a result back. */
#ifndef HARNESS_DRIVERS_TRANSFORM_TRANSFORM_H
#define HARNESS_DRIVERS_TRANSFORM_TRANSFORM_H

#include "harness/case/fields.h"

typedef enum {
    UNIT_MASS,
    UNIT_LENGTH,
    UNIT_TIME,
    UNIT_TEMPERATURE,
    UNIT_CURRENT,
    UNIT_AMOUNT,
    BASE_UNITS
} BaseUnit;

extern const char *const BASE_UNIT_NAMES[]; /* M, L, T, K, I, N, and then NULL */

/* A point at x along the axis a goes to L (offset[a] ± x) along the axis target[a], where L is the
 * scale of lengths, and the sign is a minus if the axis is mirrored. */
typedef struct {
    size_t target[3];
    bool mirrored[3];
    size_t shift[3];           /* in cells of the case's grid; with no grid, 1 for any shift */
    double offset[3];          /* 0 until transform_place has set it */
    double scales[BASE_UNITS]; /* what each is multiplied by, or 0 if it stays */
} Transform;

#define NO_TRANSFORM ((Transform){.target = {0, 1, 2}})

typedef enum { MIRROR, SWAP_AXES, ROTATION, SHIFT } Symmetry;

/* `chosen` has a bit for each axis that takes part. A rotation is a quarter turn of two. */
Transform transform_of(Symmetry symmetry, unsigned chosen, const Run *run);

/* For a job's file. */
void transform_to_json(const Transform *transform, cJSON *json);
Transform transform_from_json(const cJSON *json);

double transform_scale(const Transform *transform, BaseUnit unit);
bool changes_units(const Transform *transform);
double transform_time(const Transform *transform, double time);

static inline double axis_sign(const Transform *transform, size_t axis) {
    return transform->mirrored[axis] ? -1.0 : 1.0;
}

/* From a coordinate along an axis to that of its image along the target axis, and back. Neither
 * wraps around a periodic axis. */
double transform_coordinate(const Transform *transform, size_t axis, double x);
double original_coordinate(const Transform *transform, size_t axis, double image);

/* The two ends of an axis, as the case's grid or domain states them. False if neither does. */
bool stated_ends(const Run *run, size_t axis, double *ends);
/* The length of an axis that is periodic and has stated ends, or else 0. */
double stated_period(const Run *run, size_t axis);

Grid transform_grid(const Transform *transform, const Grid *grid);
/* Where a cell of the original grid is in the transformed one. With an axis's bit in `staggered`,
 * it is for the face across that axis. */
size_t transform_index(const Transform *transform, const Grid *original, size_t cell,
                       unsigned staggered);
/* Values in cells, or a vector's component on faces, times a factor. The caller frees the result,
 * which is NULL if the values are. */
double *transform_values(const Transform *transform, const Grid *original, const double *values,
                         unsigned staggered, double factor);

#endif
