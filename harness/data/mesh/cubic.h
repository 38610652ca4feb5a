/* A field on a mesh between its points: a cubic, fitted by weighted least squares to the cells or
 * nodes around a position. Its error is of fourth order in a smooth field, so it hides no lower
 * one. Where the mesh is too few cells across for a term, that term is left out. */
#ifndef HARNESS_DATA_MESH_CUBIC_H
#define HARNESS_DATA_MESH_CUBIC_H

#include "harness/data/mesh/mesh.h"

typedef struct Cubic Cubic;

/* Calls the task for each item from 0 up to `count`, with a fit to the cells or the nodes of a
 * mesh. Several threads may do so at once, each with a fit of its own. */
typedef void (*CubicTask)(void *context, Cubic *fit, size_t item);
void cubic_for_each(const Support *on, size_t count, CubicTask task, void *context);

/* Prepares for a position in a cell, or just outside it. */
void cubic_move(Cubic *fit, size_t cell, const double *position);

bool cubic_is_at_a_point(const Cubic *fit);

/* At one of the points themselves, its own value. Where the values are not smooth, as at a shock,
 * it stays within their range. */
double cubic_value(const Cubic *fit, const double *values);
double cubic_slope(const Cubic *fit, const double *values, size_t axis);

#endif
