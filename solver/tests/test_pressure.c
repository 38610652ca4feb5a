/* The pressure law and its series, against long double. */
#include "solver/tests/problems.h"

static const double GAMMAS[] = {1.0, 1.0 + 1e-12, 1.4, 5.0 / 3.0, 2.0, 3.0, 7.15};
static const double MEANS[] = {1e-3, 1.3, 800.0};

static double exact_pressure(const PressureLaw *law, double deviation) {
    const long double eps = law->eps;
    return (double)(powl(law->rho_bar, law->gamma) / (eps * eps) *
                    expm1l(law->gamma * log1pl((long double)deviation / law->rho_bar)));
}

static double pressure_of(const PressureLaw *law, double deviation) {
    double pressure = NAN;
    mg_pressure(law, fabs(deviation), &deviation, &pressure, 1);
    return pressure;
}

Test(pressure, the_pressure_and_its_slope_are_right_at_every_size_of_deviation) {
    for (size_t trial = 0; trial < COUNT(GAMMAS) * COUNT(MEANS); trial++) {
        const PressureLaw law = mg_pressure_law(1e-3, GAMMAS[trial / 3], MEANS[trial % 3]);
        for (int k = 0; k < 200; k++) {
            const double deviation = 0.6 * law.rho_bar * pow(-0.8, k);
            const double wanted = exact_pressure(&law, deviation);
            const double pressure = pressure_of(&law, deviation);
            /* A few roundings, which the power magnifies by up to γ. */
            NEAR(pressure, wanted, 4.0 * law.gamma * DBL_EPSILON * fabs(wanted));
            /* Where the gas is thin, p is the difference of two terms up to 110 times its size. */
            const double slope = law.gamma * pow(law.rho_bar + deviation, law.gamma - 1.0) / 1e-6;
            NEAR(mg_stiffness(&law, deviation, pressure), slope, 1e-13 * slope);
        }
        NEAR(law.stiffness, mg_stiffness(&law, 0.0, 0.0), 4.0 * DBL_EPSILON * law.stiffness);
    }
}

Test(pressure, a_new_solver_has_the_pressure_of_its_density) {
    static Box box;
    for (size_t i = 0; i < COUNT(GAMMAS); i++) {
        make_box(&box, (const size_t[]){6, 0, 0}, 0, 1.0);
        box.problem.gamma = GAMMAS[i];
        Solver *solver = must_create(&box.problem);
        for (size_t cell = 0; cell < box.count; cell++) {
            const double wanted = exact_pressure(&solver->law, box.deviation[cell]);
            NEAR(machgate_view(solver).pressure[cell], wanted,
                 4.0 * GAMMAS[i] * DBL_EPSILON * fabs(wanted)); /* as above */
        }
        machgate_destroy(solver);
    }
}

/* What the binomial series leaves out after `terms` terms, as a part of its first term. */
static double tail(double gamma, size_t terms, double ratio) {
    long double term = 1.0L;
    long double sum = 0.0L;
    for (size_t n = 1; n < 100; n++) {
        term *= (gamma - (long double)n) / (long double)(n + 1) * ratio;
        sum += n >= terms ? term : 0.0L;
    }
    return fabs((double)sum);
}

/* A max_d that is too large loses digits, and one that is too small sends cells to a slower
 * formula. So at max_d the tail must be under one rounding, ε/2, and not under a quarter of that.
 */
Test(pressure, each_series_is_used_as_far_as_round_off_allows) {
    for (size_t trial = 0; trial < COUNT(GAMMAS) * COUNT(MEANS); trial++) {
        const PressureLaw law = mg_pressure_law(1e-3, GAMMAS[trial / 3], MEANS[trial % 3]);
        for (size_t terms = 1; terms <= LONG_SERIES; terms++) {
            const double ratio = law.max_d[terms - 1] / law.rho_bar;
            if (tail(law.gamma, terms, 0.5) == 0.0) {
                cr_assert(isinf(ratio), "a series that has ended is good for any d");
                continue;
            }
            const double left = fmax(tail(law.gamma, terms, ratio), tail(law.gamma, terms, -ratio));
            cr_assert(left < DBL_EPSILON / 2.0, "gamma %g, %zu terms", law.gamma, terms);
            /* Further out than a fifth of ρ̄, the later terms count too, and set max_d. */
            cr_assert(left >= DBL_EPSILON / 8.0 || ratio > 0.2, "gamma %g, %zu terms", law.gamma,
                      terms);
        }
    }
}

/* Between a half and twice the mean density, where the series in z is longest, and cancels most. */
Test(pressure, the_pressure_is_right_on_both_sides_of_max_z) {
    static const double STEEP[] = {1.0, 1.2, 1.4, 1.585, 2.5, 12.0, 60.5};
    for (size_t i = 0; i < COUNT(STEEP); i++) {
        const PressureLaw law = mg_pressure_law(0.5, STEEP[i], 1.3);
        for (int k = -600; k <= 600; k++) {
            const double z = law.max_z * (double)k / 400.0;
            const double deviation = 2.0 * law.rho_bar * z / (1.0 - z);
            const double wanted = exact_pressure(&law, deviation);
            double pressure = NAN;
            mg_pressure(&law, INFINITY, &deviation, &pressure, 1);
            /* The audit allows a solver's π four roundings. */
            NEAR(pressure, wanted, 4.0 * DBL_EPSILON * fabs(wanted));
            mg_pressure(&law, fabs(deviation), &deviation, &pressure, 1);
            NEAR(pressure, wanted, 4.0 * DBL_EPSILON * fabs(wanted));
        }
    }
}

/* In a thin gas the terms alternate, and what they cancel is lost. */
Test(pressure, the_z_series_sums_to_at_least_a_third_of_its_terms_size) {
    for (size_t i = 0; i < COUNT(GAMMAS); i++) {
        const double z = mg_pressure_law(1e-3, GAMMAS[i], 1.3).max_z;
        cr_assert(pow((1.0 - z) / (1.0 + z), GAMMAS[i]) >= 1.0 / 3.0 - 1e-14); /* γ roundings */
    }
}

/* Each formula is marked with a number that only it would give. */
Test(pressure, a_row_takes_the_cheapest_formula_that_is_exact) {
    PressureLaw law = mg_pressure_law(1e-3, 1.4, 1.3);
    law.series[LONG_SERIES - 1] = INFINITY;
    law.z_series[Z_SERIES - 1] = NAN;
    const double half = 0.2 * 1.3; /* where z is −1/9, the square of max_z */
    const double near = law.max_d[SHORT_SERIES - 1];
    const double far = law.max_d[LONG_SERIES - 1];
    const double deviation[] = {near, 0.999 * 1.3, -0.499 * 1.3, 1.001 * 1.3, -0.501 * 1.3};
    double pi[COUNT(deviation)];
    mg_pressure(&law, near, deviation, pi, 1);
    cr_assert(isfinite(pi[0]));
    mg_pressure(&law, 1.001 * near, deviation, pi, 1);
    cr_assert(isinf(pi[0]));
    mg_pressure(&law, far, deviation, pi, 1);
    cr_assert(isinf(pi[0]));
    mg_pressure(&law, 1.001 * far, deviation, pi, 1);
    cr_assert(isfinite(pi[0]));
    mg_pressure(&law, 0.999 * half, deviation, pi, 1);
    cr_assert(isfinite(pi[0]));
    mg_pressure(&law, 1.001 * half, deviation, pi, 1);
    cr_assert(isnan(pi[0]));
    mg_pressure(&law, 0.501 * 1.3, &deviation[4], pi, 1);
    cr_assert(isfinite(pi[0]));
    mg_pressure(&law, 1.001 * 1.3, deviation, pi, COUNT(deviation));
    cr_assert(isnan(pi[0]) && isnan(pi[1]) && isnan(pi[2]) && isfinite(pi[3]) && isfinite(pi[4]));
}

/* The preconditioner divides by it. Powers of two change the units with no rounding. */
Test(pressure, the_slope_beside_a_vacuum_is_positive_and_follows_the_units) {
    const PressureLaw law = mg_pressure_law(0.25, 3.0, 1.3);
    const PressureLaw stiffer = mg_pressure_law(0.25 / 1024.0, 3.0, 1.3);
    const double deviation = -1.3 + 1e-9;
    const double slope = mg_stiffness(&law, deviation, -law.scale);
    cr_assert(slope > 0.0 && slope < law.stiffness);
    cr_assert(mg_stiffness(&stiffer, deviation, -stiffer.scale) == slope * 1024.0 * 1024.0);
}
