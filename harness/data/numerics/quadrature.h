/* Means over boxes by Gauss-Legendre quadrature. */
#ifndef HARNESS_DATA_NUMERICS_QUADRATURE_H
#define HARNESS_DATA_NUMERICS_QUADRATURE_H

#include "harness/base/size_limits.h"
#include "harness/data/model/field.h"

typedef struct {
    size_t count;
    double nodes[MAX_QUADRATURE];   /* in (0, 1) */
    double weights[MAX_QUADRATURE]; /* summing to 1 */
} Quadrature;

Quadrature gauss_legendre(size_t count);

/* A function of position, which is asked for many values at a time, and maybe by several threads.
 */
typedef struct {
    void (*at)(const void *context, const double *const *positions, size_t count, double *values);
    const void *context;
    unsigned axes; /* a bit for each axis along which it varies */
    /* NULL, or a quicker way to its values at each point of a lattice. */
    void (*on_lattice)(const void *context, const double *const *axes, const size_t *shape,
                       double *values);
} Function;

/* A function's means over a lattice's cells, or with no rule its values at any support's points.
 * Along an axis where the points are on edges, each side of a point has its own Gauss points. A
 * point that is left out gets 0. The caller frees them. */
double *function_on(const Support *on, Function function, const Quadrature *rule);

/* mesh_means.c: the same means over the cells of a mesh. */
double *function_in_cells(const Support *on, Function function);

#endif
