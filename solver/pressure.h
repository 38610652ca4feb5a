/* The pressure that moves the fluid: π = ρ̄^γ ((1 + d/ρ̄)^γ − 1)/ε², computed from d alone. */
#ifndef MACHGATE_PRESSURE_H
#define MACHGATE_PRESSURE_H

#include <stddef.h>

enum { PRESSURE_TERMS = 8 };

typedef struct {
    double eps;
    double gamma;
    double mean;                   /* ρ̄ */
    double scale;                  /* ρ̄^γ/ε² */
    double stiffness;              /* dπ/dρ at ρ̄ */
    double series[PRESSURE_TERMS]; /* π = Σ series[k] (d/ρ̄)^(k+1) */
    double reach;                  /* the series is exact to round-off for |d| below this */
} PressureLaw;

PressureLaw mg_pressure_law(double eps, double gamma, double mean_density);

/* π by its series, for a row of cells. */
void mg_pressure_series(const PressureLaw *law, const double *deviation, double *pressure,
                        size_t length);

/* Replaces π wherever |d| is beyond the reach of the series. */
void mg_pressure_mend(const PressureLaw *law, const double *deviation, double *pressure,
                      size_t length);

/* dπ/dρ, from a cell's d and π. */
double mg_stiffness(const PressureLaw *law, double deviation, double pressure);

#endif
