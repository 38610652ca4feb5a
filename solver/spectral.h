/* Solves  |K| (mass − diffusion Δ) q = r  on a uniform box, for q with zero mean.
 * Δ is diagonal in Fourier modes along a periodic axis, and in cosines along a walled one. */
#ifndef MACHGATE_SPECTRAL_H
#define MACHGATE_SPECTRAL_H

#include "grid.h"

typedef struct Spectral Spectral;

/* Every solve reads r from `right_side` and writes q to `solution`. Both are dense, and aligned as
 * FFTW aligns its own memory. Returns NULL when memory runs out. */
Spectral *mg_spectral_create(const Grid *grid, const machgate_axis *axes, double *right_side,
                             double *solution);
void mg_spectral_destroy(Spectral *spectral);

void mg_spectral_solve(const Spectral *spectral, double mass, double diffusion);

#endif
