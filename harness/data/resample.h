/* A lattice's values at other points. */
#ifndef HARNESS_DATA_RESAMPLE_H
#define HARNESS_DATA_RESAMPLE_H

#include "harness/data/field.h"

/* Lagrange interpolation through `points` (2 or 4) along each axis. Beside a point that is left out
 * it falls back to the linear weights of those that are not. NaN if none is near. */
double field_interpolate(const Field *field, const double *position, size_t points);

/* Sets `onto` to the field: by cubic interpolation, or as means over onto's own cells. A point that
 * the field does not cover gets weight 0. */
void field_resample(const Field *field, Field *onto, bool as_means);

/* Whether each point of `other` is within the space that the field stands for. If not, *index is
 * the first that is not. */
bool field_covers(const Field *field, const Field *other, size_t *index);

#endif
