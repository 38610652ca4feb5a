/* The systems that the FFT leaves along a last axis whose cells have unequal widths w. Each column
 * of an array of modes is one of them, and its row j is a layer:
 *
 *     α w_j q_j + c_j (q_j − q_{j−1}) + c_{j+1} (q_j − q_{j+1}) = r_j
 *
 * Here c_j is the diffusion over the distance between two centres, or 0 at a wall. */
#ifndef MACHGATE_TRIDIAGONAL_H
#define MACHGATE_TRIDIAGONAL_H

#include "grid.h"

/* This many columns are solved side by side, and stay in the cache between their passes. */
enum { STRIP = 8 * ROW_ALIGNMENT };

typedef struct Tridiagonal Tridiagonal;

/* For the array `modes`, whose layers are `stride` apart. Returns NULL when memory runs out. */
Tridiagonal *mg_tridiagonal_create(const machgate_axis *axis, double *modes, size_t stride);
void mg_tridiagonal_destroy(Tridiagonal *system);

/* Columns that are next to each other. */
typedef struct {
    size_t first;
    size_t width; /* at most STRIP */
    double alpha[STRIP];
    double diffusion;
} Strip;

/* Replaces r by q. Column 0 is the constant mode of the layers: its r loses its mean, and its q has
 * none. Strips that do not overlap may be solved at the same time. */
void mg_tridiagonal_solve(const Tridiagonal *system, const Strip *strip);

#endif
