/* A mesh in cylindrical or spherical coordinates stands for a body of revolution, so each of its
 * cells is a ring or a shell. Its cells are boxes in those coordinates. */
#ifndef HARNESS_DATA_MESH_REVOLUTION_H
#define HARNESS_DATA_MESH_REVOLUTION_H

#include "harness/data/mesh/mesh.h"

/* An angle is not rounded by the size of the radius beside it, which in a star may be 1e13. */
static inline bool is_angle(const Mesh *mesh, size_t axis) {
    return mesh->coordinates == SPHERICAL && axis == 1 && mesh->dimension > 1;
}

/* The volume that a box stands for, per unit of its own length or area. The box may be flat, or a
 * point. In Cartesian coordinates this is 1. */
double revolved_density(const Mesh *mesh, const double *low, const double *high);

/* The same for a cell. */
double cell_density(const Mesh *mesh, size_t cell);

#endif
