/* A lattice's values at other points. */
#ifndef HARNESS_DATA_NUMERICS_RESAMPLE_H
#define HARNESS_DATA_NUMERICS_RESAMPLE_H

#include "harness/data/model/field.h"

/* Lagrange interpolation through `points` (2 or 4) along each axis. Beside a point that is left out
 * it falls back to the linear weights of those that are not. NaN if none is near. */
double component_interpolate(const Component *part, const double *position, size_t points);

/* The same through 4, but NaN if any of those is left out. */
double component_cubic(const Component *part, const double *position);
/* That at each point of a support. */
void component_cubic_on(const Component *part, const Support *onto, double *values);

/* Moves it onto another lattice: by cubic interpolation, or as means over that one's cells. A point
 * that it does not cover is left out. */
void component_resample(Arena *arena, Component *part, const Support *onto, bool as_means);

/* Whether each point of `other` is within the space that the lattice stands for. If not, *index is
 * the first that is not. */
bool support_covers(const Support *on, const Support *other, size_t *index);

/* Whether each of the points is one of the lattice's own. */
bool lattice_has_points(const Support *lattice, const Support *points);

#endif
