/* The pressure that moves the fluid: π = ρ̄^γ ((1 + d/ρ̄)^γ − 1)/ε², computed from d alone.
 * At low Mach number a few terms of its series are exact, and far cheaper than expm1 and log1p. */
#ifndef MACHGATE_PRESSURE_H
#define MACHGATE_PRESSURE_H

#include <stddef.h>

enum { SHORT_SERIES = 2, LONG_SERIES = 8, FAR_SERIES = 40 };

typedef struct {
    double eps;
    double gamma;
    double mean;                /* ρ̄ */
    double scale;               /* ρ̄^γ/ε² */
    double stiffness;           /* dπ/dρ at ρ̄ */
    double series[LONG_SERIES]; /* π = Σ series[k] (d/ρ̄)^(k+1) */
    double reach[LONG_SERIES]; /* the terms up to k are exact to round-off for |d| below reach[k] */
    double far_series[FAR_SERIES]; /* π/scale = Σ far_series[k] z^(k+1), with z = (ρ − ρ̄)/(ρ + ρ̄) */
    double far_reach;              /* of |z| */
} PressureLaw;

PressureLaw mg_pressure_law(double eps, double gamma, double mean_density);

/* π to round-off. `largest` is at least max |d|, and decides how many terms that takes. */
void mg_pressure(const PressureLaw *law, double largest, const double *deviation, double *pressure,
                 size_t length);

/* dπ/dρ, from a cell's d and π. */
double mg_stiffness(const PressureLaw *law, double deviation, double pressure);

#endif
