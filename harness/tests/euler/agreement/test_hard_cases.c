/* The subject of this folder is that solver/ has the same scheme as the audit and the work budget,
 * which are written without it. After a deliberate change of scheme these tests fail until the
 * harness has followed. No other test of the harness may depend on the scheme's numbers. */
#include "harness/tests/support.h"

SANDBOXED(hard_cases);

static void passes_with_each_linear_solver(const char *problem) {
    put_json("case.json",
             "{%s, `checks`: [{`kind`: `scheme_residual`}, {`kind`: `energy_budget`}]}", problem);
    EXITS(0, "machgate run case.json --linear-solver auto");
    EXITS(0, "machgate run case.json --linear-solver fft");
    EXITS(0, "machgate run case.json --linear-solver cholmod");
}

Test(hard_cases, passes_on_supersonic_streams_between_walls) {
    passes_with_each_linear_solver(
        "`parameters`: {`eps`: 1, `gamma`: 1.4, `speed`: [-20, 20]}, `time`: {`end`: 0.005},"
        "`grid`: {`x`: {`range`: [0, 1], `cells`: 50, `boundary`: `wall`}},"
        "`initial`: {`rho`: 1, `u`: `x < 0.5 ? speed : -speed`}");
}

Test(hard_cases, passes_on_a_vortex_in_a_thin_gas) {
    passes_with_each_linear_solver(
        "`parameters`: {`eps`: [1, 1e-3, 0], `gamma`: [1.4, 2]}, `time`: {`end`: 0.3},"
        "`grid`: {`x`: {`range`: [0, `2*pi`], `cells`: 16}, `y`: {`range`: [0, `2*pi`], `cells`: "
        "16}},"
        "`initial`: {`rho`: 1e-12, `u`: `0.5 - sin(x)*cos(y)`, `v`: `cos(x)*sin(y)`}");
}

/* The solver's own test is a residual of 1e-14, and the audit's arithmetic adds a little. */
Test(hard_cases, solves_a_very_short_step_as_well_as_any) {
    put_json("case.json", "{`parameters`: {`eps`: 1, `gamma`: 1.4, `end`: [1e-6, 1e-7, 3e-9, "
                          "1e-9]}, `time`: {`end`: `end`},"
                          "`grid`: {`x`: {`range`: [0, 1], `cells`: 20, `boundary`: `wall`}},"
                          "`initial`: {`rho`: 1, `u`: `3*sin(19*x) - 5`}, `checks`: [{`kind`: "
                          "`scheme_residual`, `tolerance`: 3e-14}]}");
    EXITS(0, "machgate run case.json && machgate run case.json --linear-solver cholmod");
}

Test(hard_cases, passes_where_a_limit_pressure_dies_away) {
    EXITS(0,
          "machgate run %s/suites/gate/drawn_1d.json --simplest --set nx=181 --set eps=0 --set "
          "eta1=1.066 --set steps=8 --set too_long=0.45",
          MACHGATE_ROOT);
}

Test(hard_cases, passes_on_a_forced_flow) {
    put_json("case.json",
             "{`parameters`: {`eps`: [1, 1e-3, 1e-4, 0], `gamma`: 1.4}, `time`: {`end`: 0.1}, "
             "`grid`: {`x`: {`range`: [0, 1], `cells`: 8}, `y`: {`range`: [0, 1], `cells`: 6}}, "
             "`equations`: `barotropic_euler`, `exact`: {`rho`: `1 + 0.2*eps^2*sin(2*pi*(x - y) - "
             "t)`, `u`: `sin(2*pi*x)*cos(2*pi*y + t)`, `v`: `0.3*cos(2*pi*(x + y) + t)`, "
             "`pressure`: `cos(2*pi*(x - y))`}, "
             "`checks`: [{`kind`: `scheme_residual`}, {`kind`: `energy_budget`}]}");
    EXITS(0, "machgate run --strict case.json");
}

Test(hard_cases, a_budget_that_rounding_spoils_fails_and_says_so) {
    put_json("case.json",
             "{`parameters`: {`eps`: 0, `gamma`: 1.4, `dt`: 1e9}, "
             "`grid`: {`x`: {`range`: [0, 1], `cells`: 17, `boundary`: `wall`}}, "
             "`initial`: {`rho`: 1, `u`: `sin(2*pi*x) + 0.3*x`}, "
             "`time`: {`end`: `dt`, `dt`: `dt`}, `checks`: [{`kind`: `energy_budget`}]}");
    EXITS(1, "machgate run case.json");
    PRINTS("the rounding of the fluxes can be the cause");
    cr_assert_gt(measured(0, 0), 1e-9);
    EXITS(0, "machgate run case.json --set dt=1");
}

/* Near a vacuum the rule asks for thousands of times as many steps as at the start, and with a weak
 * velocity shift the solver must halve the rule's steps. */
Test(hard_cases, the_work_budget_does_not_cut_off_hard_problems) {
    put_json(
        "vacuum.json",
        "{`parameters`: {`eps`: 3, `gamma`: 1}, `grid`: {`x`: {`range`: [-1, 1], `cells`: 40}},"
        " `initial`: {`rho`: 1, `u`: `30*sign(x)`}, `time`: {`end`: 0.05}, `checks`: "
        "[{`kind`: `expect`, `quantity`: `steps`, `min`: 2000}]}");
    put_json("weak.json",
             "{`parameters`: {`eps`: 1, `gamma`: 1.4}, `grid`: {`x`: {`range`: [-1, 1], `cells`: "
             "20}}, `initial`: {`rho`: 1, `u`: `sin(pi*x)`}, `time`: {`end`: 1}, `scheme`: "
             "{`eta1`: 1.0002}, `checks`: [{`kind`: `expect`, `quantity`: `steps`, `min`: 2000}]}");
    EXITS(0, "machgate run vacuum.json weak.json");
}

Test(hard_cases, a_solver_that_gives_up_says_what_became_of_its_tries) {
    write_vortex("case.json", "`eps`: 0.1, `n`: 8", "{`kind`: `scheme_residual`}");
    EXITS(1,
          "sed -i 's/\"time\"/\"scheme\": {\"eta1\": 0.5}, &/' case.json; machgate run case.json");
    PRINTS("of 30 tries, 0 do not solve the mass balance, and 30 break a condition");
}
