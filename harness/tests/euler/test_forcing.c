/* The built-in solver with sources, and with an initial state from "exact". */
#include "harness/tests/support.h"

SANDBOXED(forcing);

static void write_forced(const char *eps, const char *boundary, const char *keys,
                         const char *checks) {
    put_json(
        "case.json",
        "{`parameters`: {`eps`: %s, `gamma`: 1.4}, `grid`: {`x`: {`range`: [0, 1], `cells`: 8, "
        "`boundary`: `%s`}, `y`: {`range`: [0, 1], `cells`: 6}}, %s, `checks`: [%s]}",
        eps, boundary, keys, checks);
}

#define AUDIT "{`kind`: `energy_budget`}, {`kind`: `scheme_residual`}"

Test(forcing, a_mean_that_lasts_one_step_is_found_by_the_run) {
    write_forced("1", "wall",
                 "`time`: {`end`: 1, `dt`: 0.1}, `initial`: {`rho`: 1}, `sources`: {`mass`: `abs(t "
                 "- 0.7) < 0.01`}",
                 AUDIT);
    EXITS(2, "machgate run case.json");
    PRINTS("has a mean of 1 at t = 0.7");
}

#define FLOW(rho, u)                                                                               \
    "`time`: {`end`: 0.1}, `equations`: `barotropic_euler`, `exact`: {`rho`: `" rho "`, `u`: `" u  \
    "`, `v`: `0.3*cos(2*pi*(x + y) + t)`, `pressure`: `cos(2*pi*(x - y))`}"

#define WAVE "1 + 0.2*eps^2*sin(2*pi*(x - y) - t)"
#define SOUND FLOW(WAVE, "sin(2*pi*x)*cos(2*pi*y + t)")

Test(forcing, a_closed_box_refuses_what_cannot_stay_in_it) {
    static const char *const CASES[][4] = {
        {"1", "wall", FLOW(WAVE, "0.1*t*x + sin(2*pi*x)"), "which is on a wall"},
        {"1", "wall", FLOW(WAVE, "abs(t - 0.07) < 0.001 ? 1 : sin(2*pi*x)"), "which is on a wall"},
        {"1", "periodic", FLOW(WAVE, "cos(3*x)"), "at the other end of x"},
        {"1", "periodic", FLOW(WAVE " + 1e-3*t", "1"), "has a mean of 0.001"},
        {"0", "periodic", FLOW("2 + sin(2*pi*x)", "1"), "the variation of the density must be 0"},
        {"0", "periodic",
         "`time`: {`end`: 1}, `equations`: `barotropic_euler`, `exact`: {`rho`: 1, `u`: 1}",
         "depends on pressure"},
        {"1", "wall",
         "`time`: {`end`: 1}, `initial`: {`rho`: 1}, `sources`: {`momentum_y`: `-9.81`}",
         "needs time.dt"},
        {"1", "wall",
         "`time`: {`end`: 1, `dt`: 0.1}, `initial`: {`rho`: 1}, `sources`: {`mass`: `(x < 0.3) - "
         "0.2`}",
         "has a mean of 0."},
        {"1", "wall", "`time`: {`end`: 1}, `initial`: {`rho`: 1}, `sources`: {`momentum_z`: 1}",
         "no z axis"},
        {"1", "wall", "`time`: {`end`: 1}, `initial`: {`rho`: 1}, `sources`: {`energy`: 1}",
         "unknown equation"},
        {"1", "wall", "`time`: {`end`: 1}, `equations`: `euler`, `exact`: {`rho`: 1, `p`: 1}",
         "needs a \"solver\""}};
    for (size_t i = 0; i < COUNT(CASES); i++) {
        write_forced(CASES[i][0], CASES[i][1], CASES[i][2], AUDIT);
        EXITS(2, "machgate run case.json");
        PRINTS(CASES[i][3]);
        EXITS(2, "machgate validate case.json");
    }
    write_forced("1", "periodic", SOUND,
                 "{`kind`: `energy_decay`}, {`kind`: `conservation`, `quantity`: `momentum`}");
    EXITS(2, "machgate validate case.json");
    PRINTS("makes no claim about a forced flow");
}

/* Each solve is good to 1e-12, and there are a dozen steps. */
#define UNDER(change) ", {`kind`: `invariance`, `under`: `" change "`, `peak_rtol`: 1e-10}"

Test(forcing, a_forced_flow_has_every_symmetry_and_meets_its_limit) {
    static const char CHECKS[] =
        "{`kind`: `invariance`, `under`: `restart`}, {`kind`: `limit_agreement`, `where`: "
        "{`eps`: [1e-3, 1e-4]}, `order`: [1.8, 2.2]}" UNDER("mirror") UNDER("swap_axes")
            UNDER("shift") UNDER("units") UNDER("linear_solver");
    write_forced("[1, 1e-3, 1e-4, 0]", "periodic", SOUND, CHECKS);
    EXITS(0, "machgate run --strict case.json");
}

/* u = g t exactly, and the energy g² t²/2 is all the work of the source. */
Test(forcing, a_uniform_force_accelerates_a_fluid_from_rest) {
    write_forced("[1, 0]", "periodic",
                 "`time`: {`end`: 0.02, `dt`: 0.002}, `initial`: {`rho`: 2}, `sources`: "
                 "{`momentum_y`: `-2*9.81`}, `exact`: {`u`: 0, `v`: `-9.81*t`}",
                 AUDIT ", {`kind`: `error`, `field`: `velocity`, `max`: 1e-15}, {`kind`: "
                       "`conservation`, `quantity`: `momentum`}");
    EXITS(0, "machgate run --strict case.json");
    cr_assert_eq(json_count(json_get(check_number_of(3), "measurements")), 2, "only along x");
}

Test(forcing, a_density_from_exact_keeps_the_digits_of_its_variation) {
    write_forced("1e-8", "periodic",
                 "`time`: {`end`: 0.01}, `exact`: {`rho`: `3*(1 - eps^2*sin(2*pi*x))/2 + t`, `u`: "
                 "1, `rho_deviation`: `-1.5*eps^2*sin(2*pi*x)`}",
                 "{`kind`: `error`, `field`: `rho_deviation`, `at`: 0, `sampling`: `mean`, "
                 "`relative`: true, `max`: 1e-6}, "
                 "{`kind`: `error`, `field`: `u`, `at`: 0, `max`: 1e-15}");
    EXITS(0, "machgate run --strict case.json");
}

Test(forcing, a_golden_and_a_baseline_see_the_sources_change) {
    static const char GOLDEN[] = "{`kind`: `golden`, `peak_rtol`: 1}";
#define PUSHED(force)                                                                              \
    "`time`: {`end`: 0.01}, `initial`: {`rho`: 1, `u`: 1}, `define`: {`g`: " force                 \
    "}, `sources`: {`momentum_x`: `g*y`}"
    write_forced("1", "periodic", PUSHED("1"), GOLDEN);
    EXITS(0, "machgate bless case.json --reason first && machgate run case.json -o before");
    write_forced("1", "periodic", PUSHED("2"), GOLDEN);
    EXITS(1, "machgate run case.json --baseline before");
    STATUS(0, "error");
    HAS(contents("machgate-out/results.json"), "sources.momentum_x");
}
