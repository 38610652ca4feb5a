/* Derivatives in cases, and what a manufactured case may not be. */
#include "harness/tests/support.h"

SANDBOXED(manufactured);

Test(manufactured, derivatives_work_in_every_expression_and_take_no_name_away) {
    put_json(
        "case.json",
        "{`parameters`: {`eps`: 1, `gamma`: 2, `diff`: 3, `div`: 2}, `define`: {`laplacian`: "
        "`diff(diff*div^3, div, div)`, `psi`: `sin(x)*cos(2*y)`}, `grid`: {`x`: {`range`: [0, "
        "`2*pi`], `cells`: `laplacian`}, `y`: {`range`: [0, `pi`], `cells`: 9}}, `initial`: "
        "{`rho`: 3, `rho_perturbation`: `psi`, `u`: `diff(rho, y)`, `v`: `laplacian(rho) + "
        "div(psi, 2*psi)`, `quadrature`: 4}, `exact`: {`u`: `-2*sin(x)*sin(2*y)`, `v`: `-5*psi + "
        "cos(x)*cos(2*y) - 4*sin(x)*sin(2*y)`}, `time`: {`end`: 0.001}, `checks`: [{`kind`: "
        "`error`, `field`: `velocity`, `at`: 0, `sampling`: `mean`, `max`: 1e-13}, {`kind`: "
        "`expect`, `quantity`: `mass`, `value`: `laplacian*pi^2/6`, `rtol`: 1e-14}]}");
    EXITS(0, "machgate run --strict case.json");
}

/* For another solver, which is never started. */
static void write_own(const char *keys) {
    put_json("case.json", "{%s, `solver`: {`command`: [`true`], `result`: {`file`: `out.csv`}}}",
             keys);
}

#define VALIDATES(code, keys)                                                                      \
    do {                                                                                           \
        write_own(keys);                                                                           \
        EXITS(code, "machgate validate --strict case.json");                                       \
    } while (0)

Test(manufactured, a_mistaken_derivative_says_what_is_wanted) {
    static const char *const WRONG[][2] = {{"diff(x)", "as in diff(f, x)"},
                                           {"diff(x, x, 2)", "cannot differentiate by 2"},
                                           {"diff(x, x*y)", "cannot differentiate by x*y"},
                                           {"div(x, y, z, t)", "at most three"},
                                           {"laplacian(x, y)", "takes one argument"},
                                           {"diff(x, x", "a ) is missing"},
                                           {"dif(x, x)", "did you mean \"diff\""},
                                           {"diff(tan(sin(x*y/z)^t), x, y, z, t, x, y, z, t, x, y, "
                                            "z, t, x, y, z, t, x, y, z, t, x, y)",
                                            "over the limit of 500000 operations"}};
    for (size_t i = 0; i < COUNT(WRONG); i++) {
        AUTO_FREE char *keys = formatted("`exact`: {`T`: `%s`}", WRONG[i][0]);
        VALIDATES(2, keys);
        PRINTS(WRONG[i][1]);
    }
    put_json("case.json", "{`solver`: {`command`: [`true`], `result`: {`file`: `a.csv`, `derive`: "
                          "{`slope`: `diff(x*T, x)`}}}}");
    EXITS(2, "machgate validate case.json");
    PRINTS("a stored field has no formula to differentiate");
}

#define SQUARE "`domain`: {`x`: [0, 1], `y`: [0, 1]}, `time`: {`end`: 1}, "

Test(manufactured, each_term_that_vanishes_is_named) {
    static const char *const CASES[][3] = {
        {"diff(T, t) + a*diff(T, x) - laplacian(T)", "sin(x + y)", ": diff(T, t)\n"},
        {"diff(T, t) + a*diff(T, x) - laplacian(T)", "sin(y + t)",
         ": a*diff(T, x); diff(T, x, x)\n"},
        {"laplacian(T) + diff(T, t)", "exp(x)*sin(y)*t", ": laplacian(T)\n"},
        {"diff(T, t) + diff(a*T^2 + k, x)", "x > 0.5 ? t : -t", ": diff(a*T^2, x)\n"},
        {"diff(T, t) + diff(T^2 + T*x, x)", "t/(1 + x)*(1 + x)", ": diff(T^2, x)\n"},
        {"diff(T, t) + T*diff(T, y)", "t + x + sin(y)^2 + cos(y)^2", ": T*diff(T, y)\n"},
        {"-diff(T, x, x)", "1 + x", ": diff(T, x, x)\n"},
        {"diff(T, t) - sin(x)", "x", ": diff(T, t)\n"},
        {"T < 5 ? diff(T, t) : diff(T, x)", "x + t", ": T < 5 ? 0 : diff(T, x)\n"},
        {"max(T^2, 9)*diff(T, t)", "x + t", ": T^2 > 9 ? T^2 : 0\n"},
        {"max(T^2, 1)*diff(T, t)", "x + t", NULL},
        {"laplacian(T)", "exp(x)*sin(y)", NULL},
        {"diff(T, t) + diff(T, y) - diff(T, x, x)", "sin(x + y - t)", NULL},
        {"diff(T, t) + 0*diff(T, x) - laplacian(T)", "2 + 1e-15*sin(x + y + t)", NULL},
        {"diff(T, t) - laplacian(T)", "exp(-2*t)*sin(x)*sin(y)", NULL},
        {"diff(T, t) + (a - 2)*diff(T, x)", "sin(x + t)", NULL}};
    for (size_t i = 0; i < COUNT(CASES); i++) {
        AUTO_FREE char *keys = formatted(
            SQUARE "`parameters`: {`a`: 2, `k`: 1}, `equations`: {`T`: `%s`}, `exact`: {`T`: `%s`}",
            CASES[i][0], CASES[i][1]);
        VALIDATES(CASES[i][2] != NULL, keys);
        PRINTS(CASES[i][2] != NULL ? CASES[i][2] : "1 valid");
    }
    VALIDATES(1, "`define`: {`T`: `x`, `k`: `1 + S`}, `equations`: {`e`: `k*diff(T, x, x) + S`}, "
                 "`exact`: {`T`: `T`, `S`: `x`}");
    PRINTS("in the equation e, this \"exact\" makes a term vanish");
    VALIDATES(1, SQUARE "`parameters`: {`gamma`: 1.4}, `equations`: `euler`, `exact`: {`rho`: `2 + "
                        "sin(x + y + t)`, `u`: `x + y`, `v`: `x*y + t`, `p`: `1 + y + t`}");
    PRINTS("momentum_x, this \"exact\" makes a term vanish, so a bug there cannot be seen: diff(p, "
           "x)\n");
    LACKS(printed(), ", z)");
}

Test(manufactured, a_term_counts_only_in_runs_that_are_compared_with_exact) {
#define SWEPT(a)                                                                                   \
    SQUARE "`parameters`: {`a`: [0, 1]}, `equations`: {`T`: `diff(T, t) + diff(T, x)`}, `exact`: " \
           "{`T`: `x + a*t`}, `checks`: [{`kind`: `positivity`, `field`: `T`, `states`: "          \
           "`outputs`}, {`kind`: `error`, `field`: `T`, `max`: 1, `where`: {`a`: " a "}}]"
    VALIDATES(0, SWEPT("1"));
    VALIDATES(1, SWEPT("0"));
    PRINTS("diff(T, t)");
}

Test(manufactured, a_set_finds_its_velocity_or_says_that_it_has_none) {
#define CARRIED(more)                                                                              \
    "`domain`: {`x`: [0, 1]}, `parameters`: {`kappa`: 0}, `equations`: `advection_diffusion`, "    \
    "`exact`: {`T`: `x^3`" more "}"
    VALIDATES(1, CARRIED(""));
    PRINTS("the case gives no u");
    VALIDATES(0, CARRIED(", `U`: [2]"));
    EXITS(0, "machgate sources case.json");
    PRINTS("2.0*(3.0*pow(x, 2.0))");
    VALIDATES(0, "`domain`: {`x`: [0, 1]}, `equations`: `shallow_water`, `exact`: {`h`: `2 + x`, "
                 "`u`: `x`, `v`: `x`}");
    EXITS(0, "machgate sources case.json");
    PRINTS("source_momentum_y");
}

Test(manufactured, fronts_and_radial_flows_have_finite_sources) {
    static const char *const SOUND_ONES[] = {"1/cosh((x + y - 0.2 - t)/0.002)^2",
                                             "cosh(900*(x + y - t))^-2",
                                             "1/(1 + exp((x + y - t)/0.001))",
                                             "exp(-r^2 - t)",
                                             "r^4*t",
                                             "(1 + t)*exp(-40*(x + y))"};
    for (size_t i = 0; i < COUNT(SOUND_ONES); i++) {
        AUTO_FREE char *keys =
            formatted(SQUARE "`define`: {`r`: `sqrt((x - 0.5)^2 + (y - 0.5)^2)`}, `equations`: "
                             "{`T`: `diff(T, t) + diff(T, x, x, y)`}, `exact`: {`T`: `%s`}",
                      SOUND_ONES[i]);
        VALIDATES(0, keys);
    }
    write_own(SQUARE "`parameters`: {`gamma`: 1.4}, `equations`: `euler`, `exact`: {`rho`: "
                     "`exp(-40*y)`, `p`: 1}");
    EXITS(0, "machgate validate case.json");
}

/* Each of these has its fault between the samples. */
Test(manufactured, what_is_not_finite_or_is_forbidden_is_refused_with_its_place) {
    static const char *const CASES[][3] = {
        {"advection_diffusion", "`T`: `sin(x + y + t) + 1e-4/(x - 0.31)`", "at x = 0.31,"},
        {"advection_diffusion", "`T`: `t + 1/((x - 0.2)^2 + (y - 0.7)^2)`", "x = 0.2, y = 0.7"},
        {"advection_diffusion", "`T`: `tan(1.6*t) + x*y`", "t = 0.981748"},
        {"advection_diffusion", "`T`: `log(x) + t`", "the exact T is infinite at x = 0,"},
        {"advection_diffusion", "`T`: `sqrt(x + y - 1e-4*t)`", "the exact T is NaN"},
        {"advection_diffusion", "`T`: `abs(y - 0.43)^1.5`", "the source of T"},
        {"advection_diffusion", "`T`: `x > 2 ? log(-1) : x`", "exact_T has a constant part"},
        {"advection_diffusion", "`T`: `sqrt(x) + y*t`", "the source of T grows without bound"},
        {"advection_diffusion", "`T`: `x == 0 ? 1 : x/sin(4*x)`", "at x = 0.785398"},
        {"euler", "`rho`: `(x - 0.3)^2 + (y - 0.6)^2 - 1e-7`, `p`: 1", "the density is -"},
        {"euler", "`rho`: 1, `p`: `1 + sin(5*x)`", "the pressure is"},
        {"euler", "`rho`: 1", "depends on p, which \"exact\" does not give"},
        {"shallow_water", "`h`: `0.999 - x*y*t`", "the depth is -0.001"},
        {"navier_stokes", "`u`: 1, `p`: 1", "these equations need nu"},
        {"stokes", "`u`: 1", "did you mean"}};
    for (size_t i = 0; i < COUNT(CASES); i++) {
        AUTO_FREE char *keys = formatted(
            SQUARE "`parameters`: {`kappa`: 1, `gamma`: 1.4}, `equations`: `%s`, `exact`: {%s}",
            CASES[i][0], CASES[i][1]);
        VALIDATES(2, keys);
        PRINTS(CASES[i][2]);
    }
    VALIDATES(0, "`domain`: {`x`: [0, 1]}, `equations`: {`T`: `diff(x*diff(T, x), x)/x`}, `exact`: "
                 "{`T`: `cos(x)`}");
    VALIDATES(0, "`domain`: {`x`: [0, 1]}, `equations`: {`T`: `laplacian(T)`}, `exact`: {`T`: "
                 "`1/(1e-6 + (x - 0.3)^2) + max(x - 0.4, 0)^2.5`}");
    VALIDATES(0, "`domain`: {`x`: [-1, 1], `volume`: 1}, `equations`: {`T`: `laplacian(T)`}, "
                 "`exact`: {`T`: `1/x`}");
}

Test(manufactured, with_no_domain_the_rules_hold_at_the_points_of_the_result) {
    put_json("case.json",
             "{`parameters`: {`far`: 0.9}, `equations`: `shallow_water`, `exact`: {`h`: `1 - x`, "
             "`u`: `x`}, "
             "`solver`: {`command`: [`sh`, `-c`, `printf 'x,u\\\\n0,0\\\\n{far},{far}\\\\n' > "
             "a.csv`], `result`: "
             "{`file`: `a.csv`}}, `checks`: [{`kind`: `error`, `field`: `u`, `max`: 0}]}");
    EXITS(0, "machgate run case.json");
    EXITS(1, "machgate run case.json --set far=1.5");
    PRINTS("the depth is -0.5 at x = 1.5");
}

Test(manufactured, the_sections_are_checked_against_each_other) {
    static const char *const CASES[][2] = {
        {"`equations`: {`T`: `diff(T, x)`}", "\"exact\" is missing"},
        {"`equations`: 3, `exact`: {`T`: 1}", "the name of a set, or an object"},
        {"`equations`: {}, `exact`: {`T`: 1}", "expected 1 to 256 names"},
        {"`equations`: {`a b`: `T`}, `exact`: {`T`: 1}", "is not a name"},
        {"`equations`: {`T`: `x`}, `exact`: {`T`: 1}", "it has no field"},
        {"`equations`: {`T`: `diff(Q, x)`}, `exact`: {`T`: 1}", "unknown name \"Q\""},
        {"`equations`: {`T`: `T`}, `exact`: {`T`: `S`, `S`: 1}", "only \"equations\" may do"},
        {"`equations`: {`T`: `T`}, `exact`: {`T`: 1}, `sources`: {`T`: 1}", "and not both"},
        {"`parameters`: {`T`: 2}, `equations`: {`T`: `diff(T, x)`}, `exact`: {`T`: `x`}",
         "T is both a field"},
        {"`parameters`: {`b`: 2}, `equations`: `shallow_water`, `exact`: {`h`: 1, `b`: `x`}",
         "b is both in"}};
    for (size_t i = 0; i < COUNT(CASES); i++) {
        VALIDATES(2, CASES[i][0]);
        PRINTS(CASES[i][1]);
    }
}

Test(manufactured, a_template_takes_one_expression_and_a_define_keeps_its_name) {
    static const char CASE[] = "{`parameters`: {`a`: [1, 2]}, `define`: {`source_u`: 7}, "
                               "`equations`: {`u`: `diff(u, x)`, `w`: `u`}, `exact`: "
                               "{`u`: `-a*x^3/2`}, `solver`: {`command`: [`sh`, `-c`, `echo '%s' > "
                               "{case_dir}/got; ls input >> "
                               "{case_dir}/got; echo 1`], `scalars`: {`n`: {`pattern`: `(1)`}}}, "
                               "`checks`: [{`kind`: `expect`, "
                               "`quantity`: `n`, `min`: 1}]}";
    put_json("case.json", CASE, "{source_u} {source_u:c} {exact_u:fortran} {exact_u:plain}");
    EXITS(0, "machgate run --strict case.json --set a=1");
    HAS(contents("got"), "7 (-3.0*pow(x, 2.0)/2.0) ((-1d0)*x**3/2d0) ((-1)*x^3/2)\n"
                         "manufactured.f90\nmanufactured.h\nmanufactured.py\n");
    EXITS(1, "machgate sources case.json --strict");
    PRINTS("these are the functions with a=1, and those with a=2 differ");
    EXITS(0, "machgate sources case.json --strict --set a=2 --language python");
    EXITS(2, "machgate sources case.json --language plain");
    static const char *const WRONG[][2] = {{"{source_w}", "needs its language"},
                                           {"{source_u:rust}", "needs its language"},
                                           {"{source_v:c}", "unknown name source_v"}};
    for (size_t i = 0; i < COUNT(WRONG); i++) {
        put_json("case.json", CASE, WRONG[i][0]);
        EXITS(2, "machgate validate case.json");
        PRINTS(WRONG[i][1]);
    }
}
