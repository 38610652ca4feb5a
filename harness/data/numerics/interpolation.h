/* A field's values at points that are not its own, on a mesh or a lattice. */
#ifndef HARNESS_DATA_NUMERICS_INTERPOLATION_H
#define HARNESS_DATA_NUMERICS_INTERPOLATION_H

#include "harness/data/model/field.h"

/* The order of the error that this leaves in a smooth field. */
enum { INTERPOLATION_ORDER = 4 };

/* Moves each part of a field onto the support of the same part of `like`, or of its last. A point
 * that is left out there gets 0, and any other that is outside is an error. `grid` gives a
 * lattice's boundaries, and may be NULL. */
bool field_interpolate(Arena *arena, Field *field, const Grid *grid, Field like, Error *error);

#endif
