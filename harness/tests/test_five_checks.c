/* Each of the five main checks passes on right data, and fails on each way of being wrong. */
#include "harness/tests/support.h"

SANDBOXED(five);

static const char ENERGY[] = "{`kind`: `energy_decay`}";
static const char POSITIVE[] = "{`kind`: `positivity`}";
static const char DEVIATION[] = "{`kind`: `density_deviation`}";
static const char ORDER[] = "{`kind`: `convergence`, `field`: `u`, `order`: [0.8, 1.2]}";
static const char LIMIT[] = "{`kind`: `limit_agreement`, `order`: [1.8, 2.2], `tolerance`: 1e-5}";
static const char MACH_SWEEP[] = "`n`: 8, `eps`: [0.1, 0.01, 0.001]";
static const char GRID_SWEEP[] = "`n`: [32, 8, 12], `eps`: 0.1";

Test(five, falling_energy_passes_and_says_whose_it_is) {
    RUN_SCRIPT(0, .checks = ENERGY);
    HAS(json_text(check_number_of(0), "message"), "as the solver reported it");
}

Test(five, energy_that_rises_for_one_step_fails_at_that_step) {
    RUN_SCRIPT(1, .checks = ENERGY, .energy = "k == 4 ? 1.7 + 1e-9 : 2 - t");
    STATUS(0, "failed");
    PRINTS("row 5, t = 0.4");
    PRINTS("at most 1e-13");
    PRINTS("repeat: machgate run case.json");
    NEAR(measured(0, 0), 5e-10, 1e-15);
}

Test(five, energy_that_creeps_up_under_the_tolerance_each_step_fails) {
    RUN_SCRIPT(1, .checks = ENERGY, .energy = "1 + k * 5e-14");
    STATUS(0, "failed");
}

Test(five, nan_energy_fails) {
    RUN_SCRIPT(1, .checks = ENERGY, .energy = "k == 6 ? \"NaN\" : 2 - t");
    PRINTS("E is NaN in row 7");
}

Test(five, one_negative_cell_fails_and_is_named) {
    RUN_SCRIPT(0, .checks = POSITIVE);
    RUN_SCRIPT(1, .checks = POSITIVE, .rho = "i == 2 ? -1e-9 : 1");
    STATUS(0, "failed");
    PRINTS("x = 0.3125");
}

Test(five, a_density_of_zero_between_outputs_fails) {
    RUN_SCRIPT(1, .checks = POSITIVE, .rho_min = "k == 3 ? 0 : 0.5");
    PRINTS("row 4");
    RUN_SCRIPT(0, .checks = "{`kind`: `positivity`, `states`: `outputs`}",
               .rho_min = "k == 3 ? 0 : 0.5");
}

Test(five, the_built_in_solver_names_the_cell_under_the_floor) {
    write_vortex("case.json", "`eps`: 1, `n`: 8", "{`kind`: `positivity`, `floor`: 0.99}");
    EXITS(1, "machgate run case.json");
    PRINTS("but must be above 0.99 (first missed at step ");
    PRINTS("; cell (");
}

Test(five, nan_density_fails) {
    RUN_SCRIPT(1, .checks = POSITIVE, .rho = "i == 2 ? \"NaN\" : 1");
    PRINTS("rho is NaN in the point at x = 0.3125");
    RUN_SCRIPT(1, .checks = POSITIVE, .rho_min = "k == 2 ? \"nan\" : 1");
}

Test(five, a_deviation_of_order_eps_fails) {
    RUN_SCRIPT(0, MACH_SWEEP, DEVIATION);
    NEAR(measured(0, 0), 2.0, 1e-9);
    RUN_SCRIPT(1, MACH_SWEEP, DEVIATION, .rho = "1 + eps * cos(2*pi*x)");
    STATUS(0, "failed");
    NEAR(measured(0, 1), 1.0, 1e-9);
}

Test(five, every_pair_of_mach_numbers_counts) {
    RUN_SCRIPT(1, MACH_SWEEP, DEVIATION, .rho = "1 + (eps > 0.05 ? 10 : 1) * eps^2 * cos(2*pi*x)");
    PRINTS("from eps=0.1 to 0.01 is 3,");
}

Test(five, a_constant_density_gives_no_order) {
    RUN_SCRIPT(1, MACH_SWEEP, DEVIATION, .rho = "0.1");
    PRINTS("inconclusive");
}

Test(five, nan_deviation_fails) {
    RUN_SCRIPT(1, MACH_SWEEP, DEVIATION,
               .rho = "eps < 0.005 && i == 0 ? \"NaN\" : 1 + eps^2 * cos(2*pi*x)");
    PRINTS("eps=0.001: rho is NaN");
}

Test(five, the_order_uses_the_true_ratio_of_the_finest_pair) {
    RUN_SCRIPT(0, GRID_SWEEP, ORDER);
    NEAR(measured(0, 0), 1.0, 1e-12);
    HAS(json_text(check_number_of(0), "message"), "from n=12 to 32");
}

Test(five, orders_of_a_half_and_of_two_fail) {
    RUN_SCRIPT(1, GRID_SWEEP, ORDER, .u = "sin(2*pi*x) + 1/sqrt(n)");
    NEAR(measured(0, 0), 0.5, 1e-12);
    RUN_SCRIPT(1, GRID_SWEEP, ORDER, .u = "sin(2*pi*x) + 1/n^2");
    NEAR(measured(0, 0), 2.0, 1e-10);
    STATUS(0, "failed");
}

Test(five, nan_on_a_grid_that_is_not_judged_still_fails) {
    RUN_SCRIPT(1, GRID_SWEEP, ORDER, .u = "n == 8 && i == 1 ? \"NaN\" : sin(2*pi*x) + 1/n");
    PRINTS("n=8: u is NaN");
}

Test(five, a_limit_that_is_off_by_a_constant_fails) {
    RUN_SCRIPT(0, MACH_SWEEP, LIMIT, .u = "sin(2*pi*x) + eps^2");
    RUN_SCRIPT(1, MACH_SWEEP, LIMIT, .u = "sin(2*pi*x) + eps^2 + (eps == 0) * 1e-3");
    STATUS(0, "failed");
    RUN_SCRIPT(1, MACH_SWEEP, "{`kind`: `limit_agreement`, `tolerance`: 1e-5}",
               .u = "sin(2*pi*x) + (eps == 0) * 1e-3");
    NEAR(measured(0, 0), 1e-3, 1e-12);
}

Test(five, nan_in_the_limit_fails) {
    RUN_SCRIPT(1, MACH_SWEEP, LIMIT, .u = "eps == 0 && i == 0 ? \"NaN\" : sin(2*pi*x) + eps^2");
    PRINTS("in the limit run, u is NaN");
}

Test(five, the_limit_run_is_given_the_steps_to_replay) {
    RUN_SCRIPT(0, MACH_SWEEP, LIMIT, .u = "sin(2*pi*x) + eps^2",
               .then = "[ $eps != 0 ] || { [ $(wc -l < input/history.csv) = 12 ] && grep -q "
                       "'\"eps\": 0$' input/problem.json; }");
}
