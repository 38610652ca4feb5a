#include "harness/euler/gas.h"

#include "harness/base/parallel.h"

#include <math.h>

/* Terms shrink by at most max(1, γ/2)|x|, so the first that is cut off is below 2e-17 of the first.
 * A series that ends within a few terms holds for any x. */
static void set_reach(PowerSeries *series, double gamma) {
    static const double REACH[] = {4e-9, 0.02, 0.25};
    for (size_t i = 0; i < 3; i++) {
        const size_t last = i == 0 ? FEW_TERMS : 4;
        series->reach[i] =
            series->terms[last] == 0.0 ? INFINITY : REACH[i] / fmax(1.0, 0.5 * gamma);
    }
}

Gas gas_of(double gamma) {
    Gas gas = {.gamma = gamma, .excess.terms = {0.5 * gamma}, .sound.terms = {1.0}};
    for (size_t k = 1; k < MANY_TERMS; k++) {
        const double n = (double)k;
        gas.excess.terms[k] = gas.excess.terms[k - 1] * (gamma - n - 1.0) / (n + 2.0);
        gas.sound.terms[k] = gas.sound.terms[k - 1] * (0.5 * (gamma - 1.0) - n + 1.0) / n;
    }
    set_reach(&gas.excess, gamma);
    set_reach(&gas.sound, gamma);
    return gas;
}

INLINED void sum_excess(const PowerSeries *series, size_t terms, const double *x, size_t count,
                        double *restrict excess) {
#pragma omp simd
    for (size_t i = 0; i < count; i++) {
        excess[i] = x[i] * x[i] * gas_series(series->terms, terms, x[i]);
    }
}

VECTOR_LOOP void excess_by_series(const PowerSeries *series, double largest, const double *x,
                                  size_t count, double *excess) {
    if (largest <= series->reach[0]) {
        sum_excess(series, FEW_TERMS, x, count, excess);
    } else if (largest <= series->reach[1]) {
        sum_excess(series, SOME_TERMS, x, count, excess);
    } else {
        sum_excess(series, MANY_TERMS, x, count, excess);
    }
}

void gas_excess(const Gas *gas, double largest, const double *x, size_t count, double *excess) {
    const double reach = gas->excess.reach[2];
    const double power = gas->gamma - 1.0;
    excess_by_series(&gas->excess, largest, x, count, excess);
    for (size_t i = 0; largest > reach && i < count; i++) {
        if (fabs(x[i]) > reach) {
            const double logarithm = log1p(x[i]);
            excess[i] =
                (1.0 + x[i]) * (power > 0.0 ? expm1(power * logarithm) / power : logarithm) - x[i];
        }
    }
}
