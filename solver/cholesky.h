/* CHOLMOD's factor of the matrix, on any grid, whose row for the cell K is
 *
 *     mass |K| compressibility_K q_K + diffusion Σ |σ|²/|D| (q_K − q_L)
 *
 * with a sum over K's neighbours L. Its pattern is analysed once. All arrays are dense. */
#ifndef MACHGATE_CHOLESKY_H
#define MACHGATE_CHOLESKY_H

#include "grid.h"

typedef struct Cholesky Cholesky;

Cholesky *mg_cholesky_create(const Grid *grid);
void mg_cholesky_destroy(Cholesky *cholesky);

machgate_status mg_cholesky_factor(Cholesky *cholesky, const double *compressibility, double mass,
                                   double diffusion);

/* Returns false when memory runs out. */
bool mg_cholesky_solve(Cholesky *cholesky, const double *right_side, double *solution);

#endif
