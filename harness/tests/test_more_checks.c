/* The checks beyond the main five. */
#include "harness/tests/support.h"

SANDBOXED(checks);

Test(checks, expect_reads_a_column_at_a_time_or_over_the_run) {
    RUN_SCRIPT(1, .time = "`end`: 1, `outputs`: [0.5]", .energy = "2 + sin(pi*t)",
               .checks = "{`kind`: `expect`, `quantity`: `energy`, `value`: 2, `atol`: 1e-12},"
                         "{`kind`: `expect`, `quantity`: `energy`, `at`: 0.5, `relative`: true, "
                         "`value`: 1.5, `rtol`: 1e-12},"
                         "{`kind`: `expect`, `quantity`: `energy`, `reduce`: `max`, `max`: 2.9},"
                         "{`kind`: `expect`, `quantity`: `mass`, `min`: 0}");
    STATUS(0, "passed");
    STATUS(1, "passed");
    STATUS(2, "failed");
    STATUS(3, "error");
    PRINTS("row 6, t = 0.5");
    PRINTS("mass is needed");
    cr_assert_str_eq(json_text(check_number_of(1), "name"), "expect energy (2)");
}

Test(checks, norms_weigh_each_point_once) {
    put_json(
        "case.json",
        "{`parameters`: {`eps`: 1, `gamma`: 2}, `time`: {`end`: 1e-3},"
        "`grid`: {`x`: {`range`: [0, 2], `cells`: 4, `boundary`: `wall`}, `y`: {`range`: [0, 3], "
        "`cells`: 3}},"
        "`initial`: {`rho`: 2, `u`: -3, `v`: `x`}, `checks`: ["
        "{`kind`: `expect`, `at`: 0, `field`: `rho`, `norm`: `l1`, `value`: 12, `rtol`: 1e-14},"
        "{`kind`: `expect`, `at`: 0, `field`: `u`, `value`: `sqrt(9*4.5)`, `rtol`: 1e-14},"
        "{`kind`: `expect`, `at`: 0, `field`: `momentum_x`, `norm`: `mean`, `value`: -6, `rtol`: "
        "1e-14},"
        "{`kind`: `expect`, `at`: 0, `field`: `vorticity`, `norm`: `l1`, `value`: 4.5, `rtol`: "
        "1e-14},"
        "{`kind`: `expect`, `at`: 0, `field`: `divergence`, `norm`: `min`, `value`: -6, `rtol`: "
        "1e-14},"
        "{`kind`: `expect`, `at`: 0, `field`: `v`, `cut`: {`x`: 0.6}, `norm`: `l1`, `value`: 1.8, "
        "`rtol`: 1e-14},"
        "{`kind`: `expect`, `at`: 0, `field`: `mach`, `frame`: [-3, 0], `region`: `x > 1 && x < "
        "1.5`, `norm`: `max`, `value`: `1.25/2`, `rtol`: 1e-14},"
        "{`kind`: `expect`, `at`: 0, `quantity`: `momentum_y`, `value`: 12, `rtol`: 1e-14},"
        "{`kind`: `expect`, `quantity`: `dt`, `reduce`: `min`, `min`: 1e-3}]}");
    EXITS(0, "machgate run case.json");
    PRINTS("9 passed");
}

Test(checks, means_over_cells_are_not_point_values) {
    put_json("case.json",
             "{`parameters`: {`eps`: 1, `gamma`: 2}, `time`: {`end`: 1e-3}, `grid`: {`x`: "
             "{`range`: [0, 1], `cells`: 5, `stretch`: `(s + s^2)/2`}},"
             "`initial`: {`rho`: `1 + x^2`, `u`: `x^3`}, `exact`: {`rho`: `1 + x^2`, `u`: `x^3`}, "
             "`checks`: ["
             "{`kind`: `error`, `at`: 0, `field`: `rho`, `sampling`: `mean`, `max`: 1e-15},"
             "{`kind`: `error`, `at`: 0, `field`: `u`, `sampling`: `mean`, `max`: 1e-15},"
             "{`kind`: `error`, `at`: 0, `field`: `rho`, `min`: 1e-3}]}");
    EXITS(0, "machgate run case.json");
}

Test(checks, conservation_fails_on_a_drift) {
    write_script((Script){.checks = "{`kind`: `conservation`}", .energy = "1 + (k > 6) * 1e-12"});
    EXITS(1, "sed -i 's/\"energy\": /\"mass\": /' case.json; machgate run case.json");
    PRINTS("the relative drift of mass is 1e-12");
    PRINTS("row 8");
}

Test(checks, spread_compares_the_ends_of_a_sweep) {
    static const char SPREAD[] = "{`kind`: `spread`, `quantity`: `energy`, `rtol`: 0.02}";
    RUN_SCRIPT(0, "`n`: 4, `eps`: [0.01, 0.02, 0.005]", SPREAD, .energy = "-1 - eps");
    NEAR(measured(0, 0), 0.015 / 1.02, 1e-15);
    RUN_SCRIPT(1, "`n`: 4, `eps`: [0.01, 0.1]", SPREAD, .energy = "1 + eps");
}

Test(checks, the_audits_need_the_built_in_solver) {
    RUN_SCRIPT(1, .checks = "{`kind`: `energy_budget`}, {`kind`: `scheme_residual`}");
    STATUS(0, "error");
    STATUS(1, "error");
    PRINTS("needs the state after every step");
}

Test(checks, the_audits_report_the_step_and_cell_of_a_miss) {
    write_vortex("case.json", "`eps`: 0.3, `n`: 8",
                 "{`kind`: `energy_budget`, `tolerance`: 1e-30}, {`kind`: `scheme_residual`, "
                 "`tolerance`: 1e-30}");
    EXITS(1, "machgate run case.json");
    PRINTS("0 passed, 2 failed");
    PRINTS("the residual of the mass balance is");
    PRINTS("; cell (");
}

/* Celik et al. (2008), table 1. */
Test(checks, three_grids_give_the_published_order_and_index) {
    static const char *const SUBJECTS[] = {"`quantity`: `energy`", "`field`: `u`"};
    for (size_t i = 0; i < COUNT(SUBJECTS); i++) {
        char *check = formatted("{`kind`: `convergence`, %s, `against`: `self`, `h`: `eps^(-1/2)`, "
                                "`order`: [1.5, 1.6]}",
                                SUBJECTS[i]);
        static const char VALUE[] = "eps == 18000 ? 6.063 : eps == 8000 ? 5.972 : 5.863";
        RUN_SCRIPT(0, "`n`: 3, `eps`: [18000, 4500, 8000]", check, .u = VALUE, .energy = VALUE,
                   .rho = "1");
        NEAR(measured(0, 0), 1.53, 0.005);
        HAS(json_text(check_number_of(0), "message"), "Richardson value 6.168");
        HAS(json_text(check_number_of(0), "message"), "GCI 2.17%");
        free(check);
    }
}

Test(checks, self_convergence_across_grids_and_its_failures) {
    static const char SELF[] =
        "{`kind`: `convergence`, `field`: `u`, `against`: `self`, `order`: [1.9, 2.1]}";
    static const char GRIDS[] = "`n`: [40, 60, 120], `eps`: 1";
    RUN_SCRIPT(0, GRIDS, SELF, .u = "x^3 + (1 + x)/n^2");
    NEAR(measured(0, 0), 2.0, 1e-6);
    RUN_SCRIPT(1, GRIDS, SELF, .u = "x^3 + 1/n");
    NEAR(measured(0, 0), 1.0, 1e-6);
    RUN_SCRIPT(1, GRIDS, SELF, .u = "x^3 + (n == 60 ? -1 : 1)/n^2");
    PRINTS("inconclusive: the sequence oscillates");
    RUN_SCRIPT(1, GRIDS, SELF, .u = "x^3");
    PRINTS("inconclusive");
}

Test(checks, self_convergence_of_cell_means) {
    RUN_SCRIPT(0, "`n`: [10, 20, 40], `eps`: 1",
               "{`kind`: `convergence`, `field`: `u`, `against`: `self`, `sampling`: `mean`, "
               "`order`: [0.99, 1.01]}",
               .u = "(x > 0.3) + 1/n");
}

Test(checks, a_step_that_is_not_the_one_asked_for_is_an_error) {
    put_json(
        "case.json",
        "{`parameters`: {`eps`: 1, `gamma`: 2, `dt`: [0.03, 0.02, 0.01]}, `time`: {`end`: 0.1, "
        "`dt`: `dt`},"
        "`grid`: {`x`: {`range`: [0, 1], `cells`: 8}}, `initial`: {`rho`: `1 + 0.1*sin(2*pi*x)`},"
        "`checks`: [{`kind`: `convergence`, `field`: `rho`, `against`: `self`, `h`: `dt`, `order`: "
        "[-99, 99]}]}");
    EXITS(1, "machgate run case.json");
    STATUS(0, "error");
    PRINTS("step 1 has the length 0.025, and time.dt is 0.03");
}

/* A solver that ignores input/ gives the same result for every problem, which is not the
 * transformed one. */
Test(checks, invariance_fails_for_a_solver_that_is_not_invariant) {
    static const char CASE[] =
        "{`solver`: {`command`: [`sh`, `-c`, `cp %s/[ruv]*.npy .`]}, `time`: {`end`: 1},"
        "`accept`: `unchanged_output`,"
        "`grid`: {`x`: {`range`: [0, 1], `cells`: 4}, `y`: {`range`: [0, 1], `cells`: 4}}, "
        "`initial`: {`rho`: `1 + x + y*y`, `u`: `y`, `v`: 2},"
        "`checks`: [{`kind`: `invariance`, `under`: `mirror`}, {`kind`: `invariance`, `under`: "
        "`swap_axes`}, {`kind`: `invariance`, `under`: `shift`}]}";
    put_json("case.json", CASE, "input");
    EXITS(0, "machgate run case.json && machgate solve case.json --out fixed");
    put_json("case.json", CASE, "{case_dir}/fixed");
    EXITS(1, "machgate run case.json");
    PRINTS("0 passed, 3 failed");
    PRINTS("worst in the cell (");
}

Test(checks, the_two_linear_solvers_are_really_both_run) {
    write_vortex("case.json", "`eps`: 0.3, `n`: 12",
                 "{`kind`: `invariance`, `under`: `linear_solver`}, {`kind`: `invariance`, "
                 "`under`: `restart`}");
    EXITS(1, "machgate run case.json");
    STATUS(0, "failed"); /* they agree only to round-off */
    STATUS(1, "passed");
}

Test(checks, a_published_value_is_found_by_the_runs_parameter) {
    put_json("table.json", "{`format`: 1, `citation`: `Our notes`, `key`: `n`, `rows`: [{`n`: 8, "
                           "`e`: 0.125}, {`n`: 16, `e`: 0.07}]}");
    static const char CHECK[] = "{`kind`: `error`, `field`: `u`, `value`: {`table`: `table.json`, "
                                "`column`: `e`}, `rtol`: 0.01}";
    RUN_SCRIPT(1, "`n`: [8, 16], `eps`: 1", CHECK);
    PRINTS("n=16: the l2 error of u is 0.0625, but must be 0.07");
    PRINTS("Our notes");
    RUN_SCRIPT(2, "`n`: 9, `eps`: 1", CHECK);
    PRINTS("no number in column \"e\" for the parameter n = 9");
    RUN_SCRIPT(2, .checks = "{`kind`: `error`, `field`: `u`, `value`: {`table`: `taylor_green`, "
                            "`column`: `l1`}, `rtol`: 1}");
    PRINTS("did you mean \"taylor_green_vorticity\"");
}

Test(checks, each_reference_solver_can_be_named) {
    put_json("case.json",
             "{`parameters`: {`eps`: 1, `gamma`: 1.4}, `time`: {`end`: 0.2}, `grid`: {`x`: "
             "{`range`: [-1, 1], `cells`: 200, `boundary`: `wall`}},"
             "`initial`: {`rho`: `abs(x) < 0.5 ? 2 : 1`}, `checks`: ["
             "{`kind`: `error`, `field`: `momentum`, `norm`: `l1`, `relative`: true, `against`: "
             "{`rusanov`: {}}, `max`: 0.1},"
             "{`kind`: `error`, `field`: `u`, `norm`: `l1`, `relative`: true, `against`: "
             "{`radial`: {`cells`: 400}}, `max`: 0.15},"
             "{`kind`: `error`, `field`: `rho`, `norm`: `l1`, `region`: `x > 0`, `against`: "
             "{`riemann`: {`at`: 0.5, `left`: {`rho`: 2}, `right`: {`rho`: 1}}}, `max`: 0.03},"
             "{`kind`: `error`, `field`: `rho`, `norm`: `l1`, `region`: `x > 0`, `against`: "
             "{`riemann`: {`at`: 0.4, `left`: {`rho`: 2}, `right`: {`rho`: 1}}}, `max`: 0.03},"
             "{`kind`: `error`, `field`: `rho`, `against`: {`rusanov`: {`dt`: 0.1}}, `max`: 1}]}");
    EXITS(1, "machgate run case.json");
    PRINTS("3 passed, 2 failed");
    STATUS(3, "failed");
    PRINTS("past the limit of stability");
}

Test(checks, other_units_give_the_same_flow_unless_a_solver_ignores_them) {
    static const char UNITS[] = "{`kind`: `invariance`, `under`: `units`, `peak_rtol`: 1e-10}";
    write_vortex("case.json", "`eps`: [0.5, 1e-6, 0], `n`: 12", UNITS);
    EXITS(0, "machgate run case.json --set gamma=1,1.4,50");
    /* Another solver, which returns its input once it has seen that {eps} is the problem's. */
    put("solver.sh", "test $1 = $(sed -n 's/.*\"eps\":[ \\t]*\\([^,]*\\).*/\\1/p' "
                     "input/problem.json | head -1) || exit 3\n"
                     "cp input/*.npy .; mkdir at_1; cp input/*.npy at_1; $2\n");
    write_vortex("case.json", "`eps`: 0.5, `n`: 12", UNITS);
    EXITS(0, "machgate solve case.json --out fixed;"
             "sed -i 's|\"time\"|\"solver\": {\"command\": [\"sh\", \"{case_dir}/solver.sh\", "
             "\"{eps}\", \"true\"]}, \"accept\": \"unchanged_output\", &|' case.json;"
             "machgate run case.json");
    EXITS(1,
          "sed -i 's|\"true\"|\"cp {case_dir}/fixed/u.npy .\"|' case.json; machgate run case.json");
    PRINTS("the result depends on the units");
}

Test(checks, a_mean_leaves_out_the_start_of_a_column_that_describes_steps) {
    RUN_SCRIPT(0, .checks = "{`kind`: `expect`, `quantity`: `energy`, `reduce`: `mean`, `value`: "
                            "1.5, `rtol`: 1e-15}");
    write_vortex("case.json", "`eps`: 0, `n`: 8",
                 "{`kind`: `expect`, `quantity`: `linear_solves`, `reduce`: `mean`, `max`: 0.99}");
    EXITS(1, "machgate run case.json");
    NEAR(measured(0, 0), 1.0, 0.0);
}
