/* The pressure that moves the fluid: π = ρ̄^γ ((1 + d/ρ̄)^γ − 1)/ε², computed from d alone.
 * At low Mach number a few terms of its series are exact, and cost far less than expm1 and log1p.
 */
#ifndef MACHGATE_PRESSURE_H
#define MACHGATE_PRESSURE_H

#include <stddef.h>

enum { SHORT_SERIES = 2, LONG_SERIES = 8 };

typedef struct {
    double eps;
    double gamma;
    double mean;                /* ρ̄ */
    double scale;               /* ρ̄^γ/ε² */
    double stiffness;           /* dπ/dρ at ρ̄ */
    double series[LONG_SERIES]; /* π = Σ series[k] (d/ρ̄)^(k+1) */
    double reach[LONG_SERIES]; /* the terms up to k are exact to round-off for |d| below reach[k] */
} PressureLaw;

PressureLaw mg_pressure_law(double eps, double gamma, double mean_density);

/* π by the short series. */
void mg_pressure_estimate(const PressureLaw *law, const double *deviation, double *pressure,
                          size_t length);

/* Makes that estimate exact to round-off, where `largest` is max |d|. */
void mg_pressure_mend(const PressureLaw *law, double largest, const double *deviation,
                      double *pressure, size_t length);

/* dπ/dρ, from a cell's d and π. */
double mg_stiffness(const PressureLaw *law, double deviation, double pressure);

#endif
