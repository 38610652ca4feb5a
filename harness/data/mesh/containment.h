/* Whether a cell holds a position. */
#ifndef HARNESS_DATA_MESH_CONTAINMENT_H
#define HARNESS_DATA_MESH_CONTAINMENT_H

#include "harness/data/mesh/shapes.h"

/* In a simplex's own coordinates: what rounding may put a position outside by, and how far is near.
 * Most simplices reach half way across their cell. */
static const double JUST_INSIDE = 1e-9;
static const double NEARLY_INSIDE = 0.3;

/* The position, moved to the middle of each idle axis. */
Vector position_in_mesh(const Mesh *mesh, const double *position);

/* How far it is outside the nearest of a cell's simplices. If that is over `reach`, any number over
 * `reach` may be given. */
double how_far_outside(const Simplices *cell, Vector position, double reach);

#endif
