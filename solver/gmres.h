/* GMRES with a right preconditioner, without restarts (Saad and Schultz, 1986). */
#ifndef MACHGATE_GMRES_H
#define MACHGATE_GMRES_H

#include "machgate/solver.h"

typedef struct {
    void *context;
    void (*multiply)(void *context, const double *vector, double *product);
    bool (*precondition)(void *context, const double *vector, double *out); /* false: no memory */
} LinearSystem;

typedef struct Gmres Gmres;

Gmres *mg_gmres_create(size_t length);
void mg_gmres_destroy(Gmres *gmres);

/* Reduces the residual of a zero guess by `reduction`, or as far as the Krylov space allows: the
 * caller judges the result by its own, nonlinear, residual. `right_side` is read before the
 * system is first called, and `solution` is written after it is last called. */
machgate_status mg_gmres_solve(Gmres *gmres, const LinearSystem *system, const double *right_side,
                               double reduction, double *solution, size_t *iterations);

#endif
