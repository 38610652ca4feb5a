/* Solves  |K| (mass − diffusion Δ) q = r  on a grid that suits the FFT, for q with zero mean.
 * Δ is diagonal in Fourier modes along a periodic axis, and in cosines along a walled one. */
#ifndef MACHGATE_SPECTRAL_H
#define MACHGATE_SPECTRAL_H

#include "grid.h"
#include "team.h"

typedef struct Spectral Spectral;

/* Every solve replaces r by q in the dense array `values`, and overwrites `modes`, which must start
 * on a cache line and be as large as a field. Returns NULL when memory runs out. */
Spectral *mg_spectral_create(const Grid *grid, const machgate_axis *axes, double *values,
                             double *modes);
void mg_spectral_destroy(Spectral *spectral);

void mg_spectral_solve(Spectral *spectral, const Team *team, double mass, double diffusion);

#endif
