/* The state of an ideal gas, in primitive and in conserved variables. */
#ifndef COMPRESSIBLE_GAS_H
#define COMPRESSIBLE_GAS_H

#include "settings.h"

/* The velocity along an axis is at U + axis, and the momentum at MOMENTUM_X + axis. */
enum { RHO, U, V, T, VARIABLES };
enum { MASS, MOMENTUM_X, MOMENTUM_Y, ENERGY };

typedef struct {
    double of[VARIABLES];
} Primitive;

/* Mass, momentum and total energy for each volume. Fluxes and sources have this form too. */
typedef struct {
    double of[VARIABLES];
} Conserved;

static inline double pressure(const Gas *gas, Primitive w) {
    return w.of[RHO] * gas->R * w.of[T];
}

static inline Conserved to_conserved(const Gas *gas, Primitive w) {
    const double rho = w.of[RHO];
    const double internal = gas->R * w.of[T] / (gas->gamma - 1.0);
    const double kinetic = 0.5 * (w.of[U] * w.of[U] + w.of[V] * w.of[V]);
    return (Conserved){{rho, rho * w.of[U], rho * w.of[V], rho * (internal + kinetic)}};
}

static inline Primitive to_primitive(const Gas *gas, Conserved q) {
    const double rho = q.of[MASS];
    const double u = q.of[MOMENTUM_X] / rho;
    const double v = q.of[MOMENTUM_Y] / rho;
    const double internal = q.of[ENERGY] / rho - 0.5 * (u * u + v * v);
    return (Primitive){{rho, u, v, (gas->gamma - 1.0) * internal / gas->R}};
}

#endif
