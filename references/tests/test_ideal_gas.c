/* The solvers for an ideal gas, against values that were computed apart from them. */
#include "references/exact_solvers.h"

#include <criterion/criterion.h>
#include <math.h>

#define CLOSE(value, wanted, fraction)                                                             \
    cr_assert(fabs((value) - (wanted)) <= fabs(wanted) * (fraction), "%.17g is not %.17g",         \
              (value), (wanted))

/* Tests 1 to 3 of Toro, Riemann Solvers and Numerical Methods for Fluid Dynamics. The star states
 * were recomputed, and are within 5e-10 of ExactPack's. */
Test(ideal_riemann, toros_star_states) {
    static const struct {
        IdealGas left, right;
        double p, u, rho[2];
    } TESTS[] = {{{1, 0, 1},
                  {0.125, 0, 0.1},
                  0.30313017805064685,
                  0.9274526200489499,
                  {0.4263194281784952, 0.2655737117053071}},
                 {{1, -2, 0.4},
                  {1, 2, 0.4},
                  0.001893873420054763,
                  0.0,
                  {0.02185211820681283, 0.02185211820681283}},
                 {{1, 0, 1000},
                  {1, 0, 0.01},
                  460.89378749138353,
                  19.59745138872305,
                  {0.5750622984765554, 5.999240704796234}}};
    for (size_t i = 0; i < sizeof TESTS / sizeof *TESTS; i++) {
        const IdealRiemann r = ideal_riemann_solve(1.4, TESTS[i].left, TESTS[i].right);
        for (int side = 0; side < 2; side++) {
            const IdealGas gas = ideal_riemann_sample(&r, TESTS[i].u + 0.02 * (side - 0.5));
            CLOSE(gas.p, TESTS[i].p, 1e-13);
            CLOSE(gas.u, TESTS[i].u, 1e-13);
            CLOSE(gas.rho, TESTS[i].rho[side], 1e-13);
        }
    }
}

Test(ideal_riemann, the_units_do_not_matter) {
    for (int power = -100; power <= 100; power += 200) {
        const double unit = pow(10.0, power);
        const IdealRiemann r = ideal_riemann_solve(1.4, (IdealGas){1.0, 0.0, unit},
                                                   (IdealGas){0.125, 0.0, 0.1 * unit});
        CLOSE(r.stars[0].p, 0.30313017805064685 * unit, 1e-13);
        CLOSE(r.stars[0].u, 0.9274526200489499 * sqrt(unit), 1e-13);
    }
}

Test(ideal_riemann, a_gas_escapes_into_a_vacuum_at_five_times_its_speed_of_sound) {
    const IdealRiemann r = ideal_riemann_solve(1.4, (IdealGas){1.4, 0.0, 1.0}, (IdealGas){0});
    CLOSE(ideal_riemann_sample(&r, 0.0).rho, 1.4 * pow(1.2, -5.0), 1e-14);
    cr_assert_gt(ideal_riemann_sample(&r, 4.999).rho, 0.0);
    CLOSE(ideal_riemann_sample(&r, 5.001).rho, 0.0, 0.0);
    CLOSE(ideal_riemann_sample(&r, 5.001).u, 5.001, 0.0);
}

Test(ideal_riemann, gases_with_no_pressure_part_without_a_wave) {
    const IdealRiemann r = ideal_riemann_solve(1.4, (IdealGas){1, -1, 0}, (IdealGas){2, 1, 0});
    CLOSE(ideal_riemann_sample(&r, -1.001).rho, 1.0, 0.0);
    CLOSE(ideal_riemann_sample(&r, 0.999).rho, 0.0, 0.0);
    CLOSE(ideal_riemann_sample(&r, 1.001).rho, 2.0, 0.0);
}

Test(sedov, alpha_in_air) {
    static const double ALPHAS[] = {1.077485584735053, 0.9840740168800448, 0.851071854758229};
    for (int d = 1; d <= 3; d++) {
        CLOSE(sedov_solve(1.4, d, 1.0, 1.0).alpha, ALPHAS[d - 1], 1e-12);
    }
}

/* The shock has swept up all the gas that was inside it. Near 1, at 2 and near 7 the formulas are
 * at their worst. */
Test(sedov, no_mass_is_lost_at_any_gamma) {
    static const double GAMMAS[] = {1.05, 2.0 - 1e-12, 2.0, 3.0, 6.9};
    enum { SHELLS = 4000 };
    for (size_t i = 0; i < sizeof GAMMAS / sizeof *GAMMAS; i++) {
        const Sedov blast = sedov_solve(GAMMAS[i], 3.0, 1.0, 1.0);
        const double shock = pow(blast.alpha, -0.2);
        double mean = 0.0;
        for (int shell = 0; shell < SHELLS; shell++) {
            const double r = (shell + 0.5) / SHELLS;
            mean += 3.0 * r * r * sedov_sample(&blast, r * shock, 1.0).rho / SHELLS;
        }
        CLOSE(mean, 1.0, 2e-4); /* the midpoint rule's error in the thin shell at 1.05 */
    }
}
