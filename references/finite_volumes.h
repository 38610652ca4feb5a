/* Two explicit finite-volume solvers of the barotropic Euler equations, on equal cells with every
 * unknown at their centres. */
#ifndef REFERENCES_FINITE_VOLUMES_H
#define REFERENCES_FINITE_VOLUMES_H

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    size_t dimensions;
    size_t cells[3];
    double length[3];
    double gamma;
    double eps;
    double *state[4]; /* ρ and then each momentum, x varying fastest */
    double least_dt;  /* it stops if it needs a shorter step than this */
    /* Only the Rusanov solver has a choice of these. */
    bool wall[3];
    double dt;      /* a fixed step, or 0 to take it from `courant` */
    double courant; /* δt Σ (|u| + c/ε)/h */
} GasProblem;

/* Each solver advances the state in place. It returns NULL, or the reason why it could not. This is
 * the reason when it stops for too short a step. */
extern const char TOO_MANY_STEPS[];

/* rusanov.c: the first-order Rusanov scheme in a box. */
const char *rusanov_advance(const GasProblem *problem, double duration);

/* radial.c: a flow that depends only on the distance from a point. Its cells lie along the first
 * axis, from r = 0, and `dimensions` is 1 for a slab, 2 for a cylinder and 3 for a sphere. */
const char *radial_advance(const GasProblem *problem, double duration);
/* Its step, as a fraction of the time that the fastest signal takes to cross a cell. */
extern const double RADIAL_COURANT;

#endif
