/* The pressure law p = ρ^γ, as π = (p − p(ρ̄))/ε² = ρ̄^γ ((1 + d/ρ̄)^γ − 1)/ε², computed from d alone.
 * ∂π is the paper's ∂p/ε². Near ρ̄ a few terms of the binomial series are exact, and further out so
 * is a series in z = (ρ − ρ̄)/(ρ + ρ̄). Only beyond that are the slow expm1 and log1p needed. */
#ifndef MACHGATE_PRESSURE_H
#define MACHGATE_PRESSURE_H

#include <stddef.h>

enum { SHORT_SERIES = 2, LONG_SERIES = 8, Z_SERIES = 40 };

typedef struct {
    double eps;
    double gamma;
    double rho_bar;             /* ρ̄ */
    double scale;               /* ρ̄^γ/ε² */
    double stiffness;           /* dπ/dρ at ρ̄, the squared speed of sound */
    double series[LONG_SERIES]; /* π = Σ series[k] (d/ρ̄)^(k+1) */
    double max_d[LONG_SERIES];  /* the terms up to k are exact to round-off for |d| ≤ max_d[k] */
    double z_series[Z_SERIES];  /* π = scale Σ z_series[k] z^(k+1) */
    double max_z;               /* that series is exact to round-off for |z| ≤ max_z */
} PressureLaw;

PressureLaw mg_pressure_law(double eps, double gamma, double mean_density);

/* π to round-off. `largest` is at least max |d|, and decides how many terms that takes. */
void mg_pressure(const PressureLaw *law, double largest, const double *deviation, double *pressure,
                 size_t length);

/* dπ/dρ, from a cell's d and π. */
double mg_stiffness(const PressureLaw *law, double deviation, double pressure);

#endif
