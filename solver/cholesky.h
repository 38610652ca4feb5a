/* CHOLMOD's factor of  mass |K| softness_K + diffusion (the Laplacian with weights |σ|²/|D|),
 * on any grid. The pattern is analysed once. All arrays are dense. */
#ifndef MACHGATE_CHOLESKY_H
#define MACHGATE_CHOLESKY_H

#include "grid.h"

typedef struct Cholesky Cholesky;

Cholesky *mg_cholesky_create(const Grid *grid);
void mg_cholesky_destroy(Cholesky *cholesky);

machgate_status mg_cholesky_factor(Cholesky *cholesky, const double *softness, double mass,
                                   double diffusion);

/* Returns false when memory runs out. */
bool mg_cholesky_solve(Cholesky *cholesky, const double *right_side, double *solution);

#endif
