#include "pressure.h"

#include "kernel.h"

#include <float.h>

PressureLaw mg_pressure_law(double eps, double gamma, double mean_density) {
    PressureLaw law = {.eps = eps, .gamma = gamma, .mean = mean_density};
    law.scale = eps > 0.0 ? pow(mean_density, gamma) / (eps * eps) : 0.0;
    law.stiffness = gamma * law.scale / mean_density;

    double binomial = gamma;
    for (size_t k = 0; k < PRESSURE_TERMS; k++) {
        law.series[k] = law.scale * binomial;
        binomial *= (gamma - (double)(k + 1)) / (double)(k + 2);
    }
    /* The first term left out must be below round-off of the first term. For a small whole γ the
     * series ends, and is good for any d. Otherwise it converges quickly only well inside |d| < ρ̄.
     */
    const double radius = pow(0.25 * DBL_EPSILON * gamma / fabs(binomial), 1.0 / PRESSURE_TERMS);
    law.reach = mean_density * (isinf(radius) ? radius : smaller(radius, 0.25));
    return law;
}

KERNEL void sum_series(const PressureLaw *law, const double *deviation, double *pressure,
                       size_t length) {
    const PressureLaw local = *law;
    const double inverse_mean = 1.0 / local.mean;
#pragma omp simd
    for (size_t x = 0; x < length; x++) {
        const double ratio = deviation[x] * inverse_mean;
        double sum = 0.0;
#pragma GCC unroll 8
        for (size_t k = PRESSURE_TERMS; k > 0; k--) {
            sum = (sum + local.series[k - 1]) * ratio;
        }
        pressure[x] = sum;
    }
}

void mg_pressure_series(const PressureLaw *law, const double *deviation, double *pressure,
                        size_t length) {
    sum_series(law, deviation, pressure, length);
}

void mg_pressure_mend(const PressureLaw *law, const double *deviation, double *pressure,
                      size_t length) {
    for (size_t x = 0; x < length; x++) {
        if (fabs(deviation[x]) > law->reach) {
            pressure[x] = law->scale * expm1(law->gamma * log1p(deviation[x] / law->mean));
        }
    }
}

/* γp/(ρε²). Next to a vacuum, p is lost in the rounding of π, and round-off stands in for it. */
double mg_stiffness(const PressureLaw *law, double deviation, double pressure) {
    const double whole = larger(law->scale + pressure, DBL_EPSILON * law->scale);
    return law->gamma * whole / (law->mean + deviation);
}
