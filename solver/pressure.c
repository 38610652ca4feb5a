#include "pressure.h"

#include "kernel.h"

#include <float.h>
#include <stdbool.h>

PressureLaw mg_pressure_law(double eps, double gamma, double mean_density) {
    PressureLaw law = {.eps = eps, .gamma = gamma, .mean = mean_density};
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
        law.reach[k] = mean_density * (isinf(radius) ? radius : smaller(radius, 0.25));
    }
    return law;
}

static inline double sum_series(const double *series, size_t terms, double ratio) {
    double sum = series[terms - 1] * ratio;
#pragma GCC unroll 8
    for (size_t k = terms - 1; k > 0; k--) {
        sum = (sum + series[k - 1]) * ratio;
    }
    return sum;
}

/* Two loops, so that each has a constant number of terms to unroll. */
KERNEL void apply_series(const PressureLaw *law, bool in_full, const double *deviation,
                         double *pressure, size_t length) {
    const PressureLaw local = *law;
    const double inverse_mean = 1.0 / local.mean;
    if (in_full) {
#pragma omp simd
        for (size_t x = 0; x < length; x++) {
            pressure[x] = sum_series(local.series, LONG_SERIES, deviation[x] * inverse_mean);
        }
        return;
    }
#pragma omp simd
    for (size_t x = 0; x < length; x++) {
        pressure[x] = sum_series(local.series, SHORT_SERIES, deviation[x] * inverse_mean);
    }
}

void mg_pressure_estimate(const PressureLaw *law, const double *deviation, double *pressure,
                          size_t length) {
    apply_series(law, false, deviation, pressure, length);
}

void mg_pressure_mend(const PressureLaw *law, double largest, const double *deviation,
                      double *pressure, size_t length) {
    const double reach = law->reach[LONG_SERIES - 1];
    if (largest > law->reach[SHORT_SERIES - 1]) {
        apply_series(law, true, deviation, pressure, length);
    }
    for (size_t x = 0; largest > reach && x < length; x++) {
        if (fabs(deviation[x]) > reach) {
            pressure[x] = law->scale * expm1(law->gamma * log1p(deviation[x] / law->mean));
        }
    }
}

/* γp/(ρε²). Next to a vacuum, p is lost in the rounding of π, and round-off stands in for it. */
double mg_stiffness(const PressureLaw *law, double deviation, double pressure) {
    const double whole = larger(law->scale + pressure, DBL_EPSILON * law->scale);
    return law->gamma * whole / (law->mean + deviation);
}
