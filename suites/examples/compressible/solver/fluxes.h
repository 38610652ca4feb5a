/* The flux through one face, to second order. */
#ifndef COMPRESSIBLE_FLUXES_H
#define COMPRESSIBLE_FLUXES_H

#include "gas.h"

#include <stddef.h>

/* A face, and how to reach the cells around it in their array. */
typedef struct {
    int axis;               /* that of its normal */
    const Primitive *above; /* the cell on the side to which the normal points */
    ptrdiff_t across;       /* from a cell to the next across the face */
    ptrdiff_t along;        /* from a cell to the next along the face */
    double h_across;        /* the distances between those cells */
    double h_along;
} Face;

Conserved face_flux(const Gas *gas, const Face *face);

#endif
