/* The barotropic Euler equations for a flow that depends only on the distance from a point:
 *
 *     ∂t ρ + r¹⁻ᵈ ∂r(rᵈ⁻¹ ρu) = 0,    ∂t(ρu) + r¹⁻ᵈ ∂r(rᵈ⁻¹ ρu²) + ∂r p/ε² = 0
 *
 * by finite volumes of second order: limited slopes, the Rusanov flux and Heun's method. Waves
 * leave through the outer end. */
#ifndef REFERENCES_RADIAL_H
#define REFERENCES_RADIAL_H

#include <stddef.h>

typedef struct {
    size_t dimensions; /* d: 1 for a slab, 2 for a cylinder, 3 for a sphere */
    size_t cells;
    double radius;
    double gamma;
    double eps;
    double *state[2]; /* ρ and ρu in equal cells from r = 0 */
    double least_dt;  /* it stops if it needs a shorter step than this */
} Radial;

/* The step, as a fraction of the time that the fastest signal takes to cross a cell. */
extern const double RADIAL_COURANT;

/* What it returns when it stops for too short a step. */
extern const char RADIAL_TOO_MANY_STEPS[];

/* Advances the state in place. Returns NULL, or the reason why it could not. */
const char *radial_advance(const Radial *problem, double duration);

#endif
