/* Means over boxes by Gauss-Legendre quadrature. */
#ifndef HARNESS_DATA_QUADRATURE_H
#define HARNESS_DATA_QUADRATURE_H

#include "harness/base/size_limits.h"
#include "harness/data/field.h"

typedef struct {
    size_t count;
    double nodes[MAX_QUADRATURE];   /* in (0, 1) */
    double weights[MAX_QUADRATURE]; /* summing to 1 */
} Quadrature;

Quadrature gauss_legendre(size_t count);

typedef struct {
    double (*at)(const void *context, const double *position);
    const void *context;
    unsigned axes; /* a bit for each axis along which it varies */
} Function;

/* Sets a field to a function's values at its points. */
void field_sample(Field *field, Function function);

/* Sets a lattice to a function's means over its cells. Along an axis where the points are
 * on edges, each side of a point has its own Gauss points. */
void field_average(Field *field, Function function, const Quadrature *rule);

#endif
