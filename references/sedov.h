/* The blast from a point, a line or a plane in a uniform ideal gas that has no pressure. */
#ifndef REFERENCES_SEDOV_H
#define REFERENCES_SEDOV_H

#include "references/ideal_riemann.h"

typedef struct {
    double gamma;      /* above 1 and, in three dimensions, below 7 */
    double dimensions; /* 1, 2 or 3 */
    double energy;     /* on all sides of the origin */
    double rho;        /* ahead of the shock */
    double alpha;      /* the shock is at (energy t²/(alpha rho))^(1/(dimensions + 2)) */
} Sedov;

Sedov sedov_solve(double gamma, double dimensions, double energy, double rho);

/* The velocity is that away from the origin. */
IdealGas sedov_sample(const Sedov *blast, double radius, double time);

#endif
