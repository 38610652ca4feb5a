/* Solvers and solutions of the barotropic equations that checks compare with. */
#include "harness/tests/support.h"

SANDBOXED(reference_solvers);

/* For "against": a gas at rest, whose density falls from 2 to 1 at that x. */
#define SHOCK_TUBE(at)                                                                             \
    "`known`: `barotropic_riemann`, `with`: {`eps`: `eps`, `gamma`: `gamma`, `at`: " at            \
    ", `left`: {`rho`: 2}, `right`: {`rho`: 1}}"

Test(reference_solvers, each_reference_solver_can_be_named) {
    put_json(
        "case.json",
        "{`parameters`: {`eps`: 1, `gamma`: 1.4}, `time`: {`end`: 0.2}, `grid`: {`x`: "
        "{`range`: [-1, 1], `cells`: 200, `boundary`: `wall`}},"
        "`initial`: {`rho`: `abs(x) < 0.5 ? 2 : 1`}, `checks`: ["
        "{`kind`: `error`, `field`: `momentum`, `norm`: `l1`, `relative`: true, `against`: "
        "{`rusanov`: {}}, `max`: 0.1},"
        "{`kind`: `error`, `field`: `u`, `norm`: `l1`, `relative`: true, `against`: "
        "{`radial`: {`cells`: 400}}, `max`: 0.15},"
        "{`kind`: `error`, `field`: `rho`, `norm`: `l1`, `region`: `x > 0`, `against`: "
        "{" SHOCK_TUBE(
            "0.5") "}, `max`: 0.03},"
                   "{`kind`: `error`, `field`: `rho`, `norm`: `l1`, `region`: `x > 0`, `against`: "
                   "{" SHOCK_TUBE("0.4") "}, `max`: 0.03},"
                                         "{`kind`: `error`, `field`: `rho`, `against`: {`rusanov`: "
                                         "{`dt`: 0.1}}, `max`: 1}]}");
    EXITS(1, "machgate run case.json");
    PRINTS("3 passed, 2 failed");
    STATUS(3, "failed");
    PRINTS("past the limit of stability");
}

Test(reference_solvers, the_riemann_solution_is_said_to_be_barotropic) {
    RUN_SCRIPT(0, "`n`: 8, `eps`: 1, `gamma`: 1.4",
               "{`kind`: `error`, `field`: `rho`, `against`: {" SHOCK_TUBE("0") "}, `max`: 9}");
    HAS(json_text(check_number_of(0), "claim"), "known solution barotropic_riemann");
}

static void write_tube(const char *more, const char *against) {
    put_json(
        "case.json",
        "{`parameters`: {`eps`: 0.8, `gamma`: 2}, `grid`: {`x`: {`range`: [-1, 1], `cells`: 64, "
        "`boundary`: `wall`}}, `initial`: {`rho`: `x < 0 ? 2 : 1`}, `time`: {`end`: 0.1}, %s"
        "`checks`: [{`kind`: `error`, `field`: `momentum`, `sampling`: `mean`, `against`: {%s}, "
        "`max`: 0.3}]}",
        more, against);
}

Test(reference_solvers, the_built_in_solver_comes_near_the_riemann_solution) {
    write_tube("", SHOCK_TUBE("0"));
    EXITS(0, "machgate run --strict case.json");
    write_tube("", SHOCK_TUBE("0.5"));
    EXITS(1, "machgate run --strict case.json");
    STATUS(0, "failed");
}

/* The band has room for a scheme of any order. A vortex that turns the other way gives none. */
Test(reference_solvers, the_built_in_solver_converges_to_the_vortex_on_its_staggered_grid) {
    for (int speed = 1; speed >= -1; speed -= 2) {
        put_json("case.json",
                 "{`parameters`: {`eps`: 0, `gamma`: 2, `n`: [32, 64]}, `grid`: {`x`: {`range`: "
                 "[0, `2*pi`], `cells`: `n`}, "
                 "`y`: {`range`: [0, `2*pi`], `cells`: `n`}}, `initial`: {`rho`: 1, `u`: "
                 "`sin(x)*cos(y)`, `v`: `-cos(x)*sin(y)`}, "
                 "`time`: {`end`: 0.2}, `checks`: [{`kind`: `convergence`, `field`: `velocity`, "
                 "`order`: [0.8, 6], "
                 "`against`: {`known`: `taylor_green`, `with`: {`nu`: 0, `speed`: %d}}}, "
                 "{`kind`: `convergence`, `field`: `pressure`, `up_to_constant`: true, `order`: "
                 "[0.8, 6], "
                 "`against`: {`known`: `taylor_green`, `with`: {`nu`: 0}}}]}",
                 speed);
        EXITS(speed > 0 ? 0 : 1, "machgate run --strict case.json");
        STATUS(1, "passed");
    }
}

Test(reference_solvers, a_reference_solver_is_refused_beside_sources) {
    write_tube("`sources`: {`momentum_x`: `-1`},", "`rusanov`: {}");
    EXITS(2, "machgate validate case.json");
    PRINTS("a reference solver does not see the sources");
}

static void write_reference(const char *eps, const char *initial, const char *against) {
    put_json(
        "case.json",
        "{`parameters`: {`eps`: %s, `gamma`: 3}, `grid`: {`x`: {`range`: [0, 1], `cells`: 50}},"
        "`initial`: {%s}, `time`: {`end`: 0.1, `dt`: 0.1}, `checks`: [{`kind`: `error`, "
        "`field`: `rho`, `against`: {%s}, `max`: 1}]}",
        eps, initial, against);
}

Test(reference_solvers, a_reference_solver_that_would_run_on_and_on_is_refused) {
    static const char *const ENDLESS[][4] = {
        {"1", "`rho`: 1", "`rusanov`: {`dt`: 1e-15}", "limit of 1e+07"},
        {"1", "`rho`: 1", "`rusanov`: {`cfl`: 1e-12}", "limit of 1e+07"},
        {"1e-9", "`rho`: 1", "`rusanov`: {}", "limit of 1e+07"},
        {"1e-9", "`rho`: 1", "`radial`: {}", "limit of 1e+10"},
        {"1", "`rho`: 1e12", "`rusanov`: {}", "limit of 1e+07"},
        {"1", "`rho`: 1, `u`: 1e12", "`radial`: {}", "limit of 1e+10"},
        {"1", "`rho`: 1", "`rusanov`: {`cells`: 5e6}", "limit of 1e+11"},
        {"1", "`rho`: 1", "`radial`: {`cells`: 1e6}", "limit of 1e+10"}};
    for (size_t i = 0; i < COUNT(ENDLESS); i++) {
        write_reference(ENDLESS[i][0], ENDLESS[i][1], ENDLESS[i][2]);
        EXITS(2, "machgate validate case.json");
        PRINTS(ENDLESS[i][3]);
    }
    write_reference("1e-9", "`rho`: 1", SHOCK_TUBE("0"));
    EXITS(0, "machgate validate case.json '%s/suites'", MACHGATE_ROOT);
}

/* The jet is so narrow that only the reference solver's own cells see it. */
Test(reference_solvers, a_reference_solver_stops_when_it_finds_its_steps_too_many) {
    static const char *const SOLVERS[] = {"`rusanov`: {`cells`: 4000}",
                                          "`radial`: {`cells`: 1000}"};
    for (size_t i = 0; i < COUNT(SOLVERS); i++) {
        write_reference("1", "`rho`: 1, `u`: `abs(x - 0.703) < 0.0005 ? 1e9 : 0`", SOLVERS[i]);
        EXITS(1, "machgate run case.json --timeout 20");
        PRINTS("limit of 1e+07");
    }
}

Test(reference_solvers, the_riemann_problem_is_said_to_be_barotropic) {
    EXITS(0, "machgate known | grep -q 'barotropic_riemann.*barotropic gas'");
}
