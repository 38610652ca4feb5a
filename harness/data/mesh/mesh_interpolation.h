/* Values and slopes of fields on a mesh, by the fits of cubic.h. The components that are given
 * together are on one support, and share each fit. */
#ifndef HARNESS_DATA_MESH_MESH_INTERPOLATION_H
#define HARNESS_DATA_MESH_MESH_INTERPOLATION_H

#include "harness/data/mesh/mesh.h"
#include "harness/data/model/field.h"

/* Gives the parts their values at the points of `onto`. Returns the first of those that is outside
 * the mesh, or else their count. */
size_t mesh_interpolate(Arena *arena, Component *parts, size_t count, const Support *onto);

/* The sum over the first `count` axes of signs[a] ∂q[a]/∂a, at the mesh's own points. */
double *mesh_sum_of_slopes(Arena *arena, const Component *const *q, const double *signs,
                           size_t count);

#endif
