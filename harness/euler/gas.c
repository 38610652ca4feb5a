#include "harness/euler/gas.h"

#include <math.h>

Gas gas_of(double gamma) {
    /* Terms shrink by at most max(1, γ/2)|x|, so the tenth is below 1e-17 of the first. */
    Gas gas = {.gamma = gamma,
               .reach = 0.02 / fmax(1.0, 0.5 * gamma),
               .excess = {0.5 * gamma},
               .sound = {1.0}};
    for (size_t k = 1; k < GAS_TERMS; k++) {
        const double n = (double)k;
        gas.excess[k] = gas.excess[k - 1] * (gamma - n - 1.0) / (n + 2.0);
        gas.sound[k] = gas.sound[k - 1] * (0.5 * (gamma - 1.0) - n + 1.0) / n;
    }
    return gas;
}

double gas_excess(const Gas *gas, double x) {
    if (fabs(x) <= gas->reach) {
        return x * x * gas_series(gas->excess, GAS_TERMS, x);
    }
    const double logarithm = log1p(x);
    const double power = gas->gamma - 1.0;
    return (1.0 + x) * (power > 0.0 ? expm1(power * logarithm) / power : logarithm) - x;
}
