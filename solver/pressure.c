#include "pressure.h"

#include "kernel.h"

#include <float.h>
#include <stdbool.h>

PressureLaw mg_pressure_law(double eps, double gamma, double mean_density) {
    PressureLaw law = {.eps = eps, .gamma = gamma, .rho_bar = mean_density};
    law.scale = eps > 0.0 ? pow(mean_density, gamma) / (eps * eps) : 0.0;
    law.stiffness = gamma * law.scale / mean_density;

    double binomial = gamma;
    for (size_t k = 0; k < LONG_SERIES; k++) {
        law.series[k] = law.scale * binomial;
        binomial *= (gamma - (double)(k + 1)) / (double)(k + 2);
        /* The first term left out must be below round-off of the first term. For a small whole γ
         * the series ends, and is good for any d. Otherwise it converges quickly only well inside
         * |d| < ρ̄. */
        const double radius =
            pow(0.25 * DBL_EPSILON * gamma / fabs(binomial), 1.0 / (double)(k + 1));
        law.max_d[k] = mean_density * (isinf(radius) ? radius : smaller(radius, 0.25));
    }

    /* (ρ/ρ̄)^γ = ((1 + z)/(1 − z))^γ has a series with this recurrence. Up to |z| = 1/3 the terms
     * left out are round-off. For z < 0 the terms alternate, and their sum is only (ρ/ρ̄)^γ of their
     * size. So that few digits cancel, max_z also keeps that power above a third. */
    law.z_series[0] = 2.0 * gamma;
    for (size_t k = 1; k < Z_SERIES; k++) {
        const double before = k > 1 ? (double)(k - 1) * law.z_series[k - 2] : 0.0;
        law.z_series[k] = (2.0 * gamma * law.z_series[k - 1] + before) / (double)(k + 1);
    }
    law.max_z = smaller(1.0 / 3.0, tanh(0.5 * log(3.0) / gamma));
    return law;
}

/* Σ series[k] x^(k+1), by Horner's rule in x² for the odd powers and for the even, side by side */
INLINED double sum_series(const double *series, size_t terms, double x) {
    double odd = series[terms - 2];
    double even = series[terms - 1];
#pragma GCC unroll 20
    for (size_t k = terms - 2; k > 0; k -= 2) {
        odd = odd * (x * x) + series[k - 2];
        even = even * (x * x) + series[k - 1];
    }
    return (odd + even * x) * x;
}

INLINED void apply_series(const PressureLaw *law, size_t terms, const double *d,
                          double *restrict pressure, size_t length) {
    const double rho_bar = law->rho_bar;
    const double inverse_rho_bar = 1.0 / rho_bar;
#pragma omp simd
    for (size_t x = 0; x < length; x++) {
        if (terms > LONG_SERIES) {
            const double z = d[x] / (2.0 * rho_bar + d[x]);
            pressure[x] = law->scale * sum_series(law->z_series, terms, z);
        } else {
            pressure[x] = sum_series(law->series, terms, d[x] * inverse_rho_bar);
        }
    }
}

/* Each call has a constant number of terms to unroll. For |z| ≤ max_z², half of them are enough. */
KERNEL void apply_law(const PressureLaw *law, double largest, const double *d, double *pressure,
                      size_t length) {
    if (largest <= law->max_d[SHORT_SERIES - 1]) {
        apply_series(law, SHORT_SERIES, d, pressure, length);
    } else if (largest <= law->max_d[LONG_SERIES - 1]) {
        apply_series(law, LONG_SERIES, d, pressure, length);
    } else if (largest <= law->max_z * law->max_z * (2.0 * law->rho_bar - largest)) {
        apply_series(law, Z_SERIES / 2, d, pressure, length);
    } else {
        apply_series(law, Z_SERIES, d, pressure, length);
    }
}

void mg_pressure(const PressureLaw *law, double largest, const double *d, double *pressure,
                 size_t length) {
    apply_law(law, largest, d, pressure, length);
    /* Cells beyond both series are done again. The least |d| with |z| = max_z has d < 0. */
    const double max_depletion = 2.0 * law->rho_bar * law->max_z / (1.0 + law->max_z);
    const bool may_be_outside = largest > larger(max_depletion, law->max_d[LONG_SERIES - 1]);
    for (size_t x = 0; may_be_outside && x < length; x++) {
        if (fabs(d[x]) > law->max_z * (2.0 * law->rho_bar + d[x])) {
            pressure[x] = law->scale * expm1(law->gamma * log1p(d[x] / law->rho_bar));
        }
    }
}

/* γp/(ρε²). Next to a vacuum, p is lost in the rounding of π, and round-off stands in for it. */
double mg_stiffness(const PressureLaw *law, double deviation, double pressure) {
    const double total = larger(law->scale + pressure, DBL_EPSILON * law->scale);
    return law->gamma * total / (law->rho_bar + deviation);
}
