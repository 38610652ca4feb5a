/* The terms check, on a solver in awk that takes its functions from the case in each run. */
#include "harness/tests/support.h"

SANDBOXED(terms);

/* m·T_t + a·T_x − (k·T_x)_x + r·T^e + q·T³ = source, periodic, by central differences and Heun's
 * method. With `least`, the last term has max(T, least) in place of T. */
static const char SOLVER[] =
    "function exact(x, t) { return @exact_T:c@ }\n"
    "function source(x, t) { return @source_T:c@ }\n"
    "function pow(base, exponent) { return base^exponent }\n"
    "function fabs(value) { return value < 0 ? -value : value }\n"
    "function step(t,   i, left, right, slope) {\n"
    "  for (i = 0; i < n; i++) {\n"
    "    left = U[(i + n - 1) % n]; right = U[(i + 1) % n]\n"
    "    slope = upwind ? (U[i] - left)*n : (right - left)*n/2\n"
    "    F[i] = heed*source((i + 0.5)/n, t) - a*slope + k*(left - 2*U[i] + right)*n*n - r*U[i]^e "
    "- q*(least && U[i] < least ? least : U[i])^3 }\n"
    "  for (i = 0; i < n; i++) U[i] += dt*F[i]/m }\n"
    "BEGIN { m = 1; e = 2; a = 1; k = 0.02; r = 2; heed = 1; start = 1; digits = 17; n = @n@; BUG\n"
    "  steps = n/2; dt = 0.1/steps\n"
    "  for (i = 0; i < n; i++) T[i] = U[i] = start*exact((i + 0.5)/n, 0)\n"
    "  for (s = 0; s < steps; s++) { step(s*dt); step((s + 1)*dt)\n"
    "    for (i = 0; i < n; i++) T[i] = U[i] = (T[i] + U[i])/2 }\n"
    "  print \"x T\" > \"T.txt\"\n"
    "  for (i = 0; i < n; i++) printf \"%.17g %.\" digits \"g\\n\", (i + 0.5)/n, T[i] > \"T.txt\" "
    "}\n";

#define RICH "1 + 0.5*sin(2*pi*x)*cos(3*t) + 0.1*cos(4*pi*x + 2*t)"
#define ONE_SHAPE "sin(2*pi*x)*exp(-t)"
#define HEAT "diff(T, t) - diff(k*diff(T, x), x)"

/* Each member may be left out. */
typedef struct {
    const char *bug; /* statements of awk that change the solver's settings */
    const char *check;
    const char *defines; /* more of them, after a comma */
    const char *equation;
    const char *exact;
    const char *options;
} Problem;

static const char *or_else(const char *text, const char *fallback) {
    return text != NULL ? text : fallback;
}

static void run_problem(int code, Problem p) {
    const char *bug = strstr(SOLVER, "BUG");
    EXITS(0, "mkdir -p solver");
    put("solver/s.awk", "%.*s%s%s", (int)(bug - SOLVER), SOLVER, or_else(p.bug, ""), bug + 3);
    put_json("case.json",
             "{`parameters`: {`n`: [16, 24, 32, 48]}, `define`: {`a`: 1, `k`: 0.02, `r`: 2%s}, "
             "`domain`: {`x`: [0, 1]}, `time`: {`end`: 0.1}, `equations`: {`T`: `%s`}, `exact`: "
             "{`T`: `%s`}, `solver`: {`copy`: `solver`, `fill`: [`s.awk`], `command`: [`awk`, "
             "`-f`, `s.awk`], `result`: {`file`: `T.txt`}}, `checks`: [%s]}",
             or_else(p.defines, ""),
             or_else(p.equation, "diff(T, t) + a*diff(T, x) - diff(k*diff(T, x), x) + r*T^2"),
             or_else(p.exact, RICH), or_else(p.check, "{`kind`: `terms`}"));
    EXITS(code, "machgate run case.json" AMPLE_TIME " %s", or_else(p.options, ""));
}

#define RUNS(code, ...) run_problem(code, (Problem){__VA_ARGS__})

static const cJSON *diagnosis(void) {
    return json_get(check_number_of(0), "diagnosis");
}

static void names(const char *term, double factor, bool confirmed) {
    cr_assert_str_eq(json_text(diagnosis(), "term"), term, "%s", printed());
    cr_assert_eq(json_flag(diagnosis(), "confirmed"), confirmed, "%s", printed());
    NEAR(json_number(diagnosis(), "factor"), factor, json_number(diagnosis(), "uncertainty"));
    cr_assert(json_number(diagnosis(), "uncertainty") < 0.5 * fabs(factor - 1.0));
}

Test(terms, a_right_solver_has_every_factor_within_its_uncertainty) {
    RUNS(0, .options = "--strict");
    const cJSON *all = json_get(check_number_of(0), "measurements");
    cr_assert_eq(json_count(all), 4);
    JSON_EACH(m, all) {
        NEAR(json_number(m, "value"), 1.0, json_number(m, "uncertainty"));
    }
    HAS(json_text(json_first(all)->next, "id"), "/T-a-diff-T-x");
    HAS(contents("machgate-out/index.html"), "class=\"interval\"");
}

Test(terms, a_term_that_is_two_thousandths_off_is_named) {
    RUNS(1, .bug = "a *= 1.002");
    names("a*diff(T, x)", 1.002, true);
    PRINTS("With that factor, the order is 2.0 again.");
    RUNS(1, .bug = "a *= 1.002", .options = "--no-diagnosis");
    names("a*diff(T, x)", 1.002, false);
    PRINTS("This is a guess");
}

Test(terms, a_wrong_sign_and_a_second_wrong_term_are_both_named) {
    RUNS(1, .bug = "r = -r; k *= 1.5");
    names("r*T^2", -1.0, true);
    cr_assert_eq(json_count(json_get(diagnosis(), "terms")), 2);
    PRINTS("its sign is wrong");
}

Test(terms, a_failed_order_is_traced_to_its_term_unasked) {
    RUNS(1, .bug = "k = 0", .check = "{`kind`: `convergence`, `field`: `T`, `order`: [1.8, null]}");
    PRINTS("falls with an order of at least 1.8 as n is refined");
    names("diff(k*diff(T, x), x)", 0.0, true);
    RUNS(1, .bug = "r *= 1.1", .check = "{`kind`: `error`, `field`: `T`, `max`: 1e-3}");
    names("r*T^2", 1.1, true);
}

Test(terms, what_is_no_term_is_not_called_one) {
    RUNS(1, .bug = "start = 1.01");
    cr_assert_null(json_get(diagnosis(), "term"));
    HAS(json_text(check_number_of(0), "message"), "no factor on a term explains");
    RUNS(1, .bug = "upwind = 1",
         .check = "{`kind`: `convergence`, `field`: `T`, `order`: [1.8, null]}");
    cr_assert_null(json_get(diagnosis(), "term"));
    RUNS(1, .bug = "heed = 0");
    PRINTS("the solver ignores its sources");
}

Test(terms, with_one_shape_a_second_problem_tells_a_term_from_the_initial_state) {
    RUNS(1, .bug = "a = r = 0; start = 1.01", .equation = HEAT, .exact = ONE_SHAPE);
    cr_assert_null(json_get(diagnosis(), "term"));
    RUNS(1, .bug = "a = r = 0; k *= 1.1", .equation = HEAT, .exact = ONE_SHAPE);
    names("diff(k*diff(T, x), x) or diff(T, t)", 1.1, true);
    HAS(json_text(check_number_of(0), "message"), "measured together with");
}

Test(terms, a_small_term_does_not_hide_behind_a_large_one_that_looks_like_it) {
    RUNS(1, .bug = "a = 0.9 + 0.1*1.005",
         .equation = "diff(T, t) + diff(0.9*T + 0.1*T, x) - diff(k*diff(T, x), x) + r*T^2");
    HAS(json_text(check_number_of(0), "message"), "the factor on diff(0.1*T, x)");
}

Test(terms, a_term_that_cannot_be_measured_fails_unless_it_is_left_out) {
    RUNS(1, .bug = "digits = 4");
    PRINTS("write more digits");
    static const char SMALL[] = "diff(T, t) + a*diff(T, x) - diff(k*diff(T, x), x) + 1e-7*T^2";
    RUNS(1, .bug = "r = 0", .equation = SMALL);
    PRINTS("a solution in which it is larger");
    RUNS(0, .bug = "r = 0", .equation = SMALL, .check = "{`kind`: `terms`, `except`: [`T-1e-*`]}");
    HAS(json_text(check_number_of(0), "claim"), "These are left out: 1e-07*T^2 in T");
    RUNS(2, .check = "{`kind`: `terms`, `except`: [`T-r-T-3`]}");
    PRINTS("did you mean \"T-r-T-2\"");
}

#define CARRIED "diff(T, t) + a*diff(T, x) - diff(k*diff(T, x), x)"
#define DECAYING_WAVE "exp(-t)*sin(2*pi*x - 3*t)"
/* For that wave, these three mistakes add up to nothing. */
#define CANCELLING(size) "r = 0; d = " #size "; m += d; a += 3*d/6.283185307; k += d/39.4784176"

static size_t solves_named(const char *name) {
    size_t count = 0;
    JSON_EACH(run, json_get(json_first(json_get(results_in("machgate-out"), "cases")), "runs")) {
        count += same_text(json_text(run, "solve"), name);
    }
    return count;
}

Test(terms, terms_that_look_alike_pass_once_a_second_problem_has_told_them_apart) {
    RUNS(0, .bug = "r = 0", .equation = CARRIED, .exact = "2 + " ONE_SHAPE,
         .options = "--strict --no-diagnosis");
    HAS(json_text(check_number_of(0), "claim"), "look like them: diff(T, t) in T; diff(k*");
    HAS(json_text(check_number_of(0), "claim"), "the same solution at a quarter of its pace.");
    cr_assert_eq(solves_named("slower"), 4);
    RUNS(0, .check = "{`kind`: `terms`, `tolerance`: 0.01}");
    LACKS(json_text(check_number_of(0), "claim"), "also solving");
}

Test(terms, mistakes_that_cancel_in_the_solution_are_named_from_a_second_problem) {
    static const char BOTH_OFF[] = "r = 0; m += 0.1; k += 0.1/39.4784176";
    RUNS(1, .bug = BOTH_OFF, .equation = CARRIED, .exact = "2 + " ONE_SHAPE);
    PRINTS("the term diff(T, t) is 1.10");
    PRINTS("the term diff(k*diff(T, x), x) is 1.12");
    PRINTS("The mistakes cancel in the case's own solution");
    RUNS(1, .bug = CANCELLING(0.5), .equation = CARRIED, .exact = DECAYING_WAVE,
         .options = "--no-diagnosis");
}

Test(terms, mistakes_that_nearly_cancel_do_not_pass) {
    RUNS(1, .bug = CANCELLING(0.004), .equation = CARRIED,
         .exact = DECAYING_WAVE " + 0.005*cos(4*pi*x + 9*t)");
    PRINTS("the term diff(T, t) is 1.004");
}

/* Near T = 1 the two small terms are much alike, and these mistakes all but cancel. */
Test(terms, a_pass_bounds_mistakes_that_cancel_by_the_tolerance_itself) {
    static const char TWO_POWERS[] = CARRIED " + 0.01*T^2 + 0.01*T^3";
    static const char NEAR_1[] = "1 + 0.2*sin(2*pi*x)*cos(3*t)";
    RUNS(0, .bug = "r = q = 0.01", .equation = TWO_POWERS, .exact = NEAR_1);
    RUNS(1, .bug = "r = 0.01*1.003; q = 0.01*0.997", .equation = TWO_POWERS, .exact = NEAR_1);
    PRINTS("the factor on 0.01*T^2 in T is 1.00");
    LACKS(printed(), "was not solved");
    RUNS(1, .bug = "r = 0.01*1.0012; q = 0.01*0.9988", .equation = TWO_POWERS, .exact = NEAR_1,
         .options = "--no-diagnosis");
}

/* Half of this solution stays above the solver's floor, and would bound every factor. */
Test(terms, a_term_of_the_wrong_form_that_only_one_second_problem_shows_does_not_pass) {
    static const char POWERS[] = CARRIED " + T^2 + T^3";
    static const char NEAR_1[] = "1 + 0.05*sin(2*pi*x)*cos(3*t)";
    RUNS(0, .bug = "r = q = 1", .equation = POWERS, .exact = NEAR_1);
    RUNS(1, .bug = "r = q = 1; least = 0.42", .equation = POWERS, .exact = NEAR_1);
    PRINTS("with T lowered. That leaves an error for which no term could be named");
}

/* The verdict in a term's row of the table. */
static const char *verdict_on(const char *term) {
    JSON_EACH(figure, json_get(check_number_of(0), "figures")) {
        JSON_EACH(row, same_text(json_text(figure, "title"), "the terms") ? json_get(figure, "rows")
                                                                          : NULL) {
            if (same_text(json_string(cJSON_GetArrayItem(row, 1)), term)) {
                return json_string(cJSON_GetArrayItem(row, 4));
            }
        }
    }
    return "";
}

Test(terms, a_check_that_fails_calls_only_those_terms_right_that_are_bounded) {
    RUNS(1, .bug = "r = 0; m += 0.1; k += 0.1/39.4784176", .equation = CARRIED " + 1e-7*T^2",
         .exact = "2 + " ONE_SHAPE);
    HAS(json_text(check_number_of(0), "message"), "the factor on 1e-07*T^2");
    cr_assert_str_eq(verdict_on("diff(T, t)"), "inconclusive");
    cr_assert_str_eq(verdict_on("diff(k*diff(T, x), x)"), "inconclusive");
    cr_assert_str_eq(verdict_on("a*diff(T, x)"), "right");
    cr_assert_eq(json_count(json_get(check_number_of(0), "measurements")), 2);
}

Test(terms, a_term_that_is_written_twice_hides_nothing_but_one_that_only_looks_so_could) {
    RUNS(0, .equation = CARRIED " + 1.5*T^2 + 0.5*T*T",
         .check = "{`kind`: `terms`, `tolerance`: 0.01}");
    LACKS(json_text(check_number_of(0), "claim"), "also solving");
    RUNS(1, .equation = CARRIED " + T^2 + T*abs(T)",
         .check = "{`kind`: `terms`, `tolerance`: 0.01}");
    PRINTS("could cancel with one in T*abs(T), and a second problem does not tell them apart");
    cr_assert(json_flag(check_number_of(0), "inconclusive"));
}

/* Whether the solution is any other than 2 + ONE_SHAPE, whose value there is 2 + 1/e. */
#define IF_ALTERED "r = 0; if (fabs(exact(0.25, 1) - 2.36788) > 1e-4) "

Test(terms, a_solver_that_cannot_follow_the_second_problem_is_not_accused) {
    RUNS(1, .bug = IF_ALTERED "exit 3", .equation = CARRIED, .exact = "2 + " ONE_SHAPE);
    PRINTS("the solver failed on a second problem");
    RUNS(1, .bug = IF_ALTERED "start = 1.01", .equation = CARRIED, .exact = "2 + " ONE_SHAPE);
    PRINTS("take its initial and boundary values from \"exact\"");
    cr_assert_null(json_get(diagnosis(), "term"));
}

Test(terms, a_solver_that_fails_on_the_second_problem_fails_under_fail_fast_too) {
    RUNS(1, .bug = IF_ALTERED "exit 3", .equation = CARRIED, .exact = "2 + " ONE_SHAPE,
         .options = "--fail-fast -j 1");
    PRINTS("the solver failed on a second problem");
}

/* A wrong term may be what made it fail. */
Test(terms, a_solver_that_fails_on_one_second_problem_does_not_pass_on_another) {
    RUNS(1, .bug = "r = 0; if (exact(0.25, 1) > 2.5) exit 3", .equation = CARRIED,
         .exact = "2 + " ONE_SHAPE);
    PRINTS("the solver failed on a second problem, the same solution at a quarter of its pace");
    cr_assert(json_flag(check_number_of(0), "inconclusive"));
}

Test(terms, a_solver_that_does_not_converge_on_one_second_problem_does_not_pass_on_another) {
    RUNS(1, .bug = "r = 0; if (exact(0.25, 1) > 2.5) start = 1 + 1e-3*n", .equation = CARRIED,
         .exact = "2 + " ONE_SHAPE);
    PRINTS("the solver does not converge on a second problem");
}

#define SINES_5(inner) "sin(sin(sin(sin(sin(" inner ")))))"
#define SINES_25(inner) SINES_5(SINES_5(SINES_5(SINES_5(SINES_5(inner)))))
/* With 24 more sines, d5 has the 150 levels that one expression may have. A second problem adds
 * one. */
#define DEEP_DEFINES                                                                               \
    ", `d1`: `" SINES_25("x + t") "`, `d2`: `" SINES_25("d1") "`, `d3`: `" SINES_25(               \
        "d2") "`, `d4`: `" SINES_25("d3") "`, `d5`: `" SINES_25("d4") "`"

Test(terms, a_second_problem_that_is_too_long_to_fill_in_does_not_make_the_case_invalid) {
    RUNS(1, .bug = "r = 0 # @exact_deep:c@", .equation = CARRIED, .defines = DEEP_DEFINES,
         .exact = "2 + " ONE_SHAPE
                  "`, `deep`: `" SINES_5(SINES_5(SINES_5(SINES_5("sin(sin(sin(sin(d5))))")))));
    PRINTS("the solver failed on a second problem");
    PRINTS("as one expression it is over the limit");
}

/* −k·T_xx + r·T = source, on the nodes between two walls that the solver holds at 0 by itself. */
Test(terms, a_steady_solution_is_stretched_between_walls_that_only_the_results_show) {
    put("walls.awk", "function source(x) { return @source_T:c@ }\n"
                     "function pow(base, exponent) { return base^exponent }\n"
                     "BEGIN { n = @n@; k = (1 + @d@)*n*n; r = 10 - @d@*9.8696044\n"
                     "  for (i = 1; i < n; i++) {\n"
                     "    pivot = 2*k + r - k*C[i - 1]; C[i] = k/pivot\n"
                     "    T[i] = (source(i/n) + k*T[i - 1])/pivot }\n"
                     "  print \"x T\" > \"T.txt\"\n"
                     "  for (i = n - 1; i > 0; i--) { T[i] += C[i]*T[i + 1]\n"
                     "    printf \"%%.17g %%.17g\\n\", i/n, T[i] > \"T.txt\" } }\n");
    put_json("case.json",
             "{`parameters`: {`n`: [16, 32, 64, 128], `d`: 0}, `equations`: {`T`: `-diff(T, x, x) "
             "+ 10*T`}, "
             "`exact`: {`T`: `sin(pi*x)`}, `solver`: {`copy`: `solver`, `fill`: [`walls.awk`], "
             "`command`: [`awk`, `-f`, `walls.awk`], `result`: {`file`: `T.txt`}}, "
             "`checks`: [{`kind`: `terms`}]}");
    EXITS(0, "mkdir solver && mv walls.awk solver && machgate run case.json" AMPLE_TIME);
    cr_assert_eq(solves_named("warped"), 4);
    EXITS(1, "machgate run case.json --set d=0.1" AMPLE_TIME);
    PRINTS("the term diff(T, x, x) is 1.10");
}

/* A Fourier solver for the longest waves. Each of its five terms is 10% off, and those mistakes
 * cancel for each of the solution's four waves. */
Test(terms, five_linear_terms_whose_mistakes_cancel_in_four_waves_do_not_pass) {
    put("waves.awk",
        "function source(x, y) { return @source_T:c@ }\n"
        "function pow(base, exponent) { return base^exponent }\n"
        "BEGIN { n = @n@; N = n*n; h = 8*atan2(1, 1)/n\n"
        "  for (i = 0; i < N; i++) {\n"
        "    X[i] = (i%%n + 0.5)*h; Y[i] = (int(i/n) + 0.5)*h; S[i] = source(X[i], Y[i]) }\n"
        "  for (p = -2; p <= 2; p++) for (q = -2; q <= 2; q++) { c = s = 0\n"
        "    factor = 1.1*(20 + 9*p*q + 11*p*p*q*q) + 0.9*20*(p*p + q*q)\n"
        "    for (i = 0; i < N; i++) {\n"
        "      A[i] = p*X[i] + q*Y[i]; c += S[i]*cos(A[i]); s += S[i]*sin(A[i]) }\n"
        "    for (i = 0; i < N; i++) T[i] += (c*cos(A[i]) + s*sin(A[i]))/N/factor }\n"
        "  print \"x y T\" > \"T.txt\"\n"
        "  for (i = 0; i < N; i++)\n"
        "    printf \"%%.17g %%.17g %%.17g\\n\", X[i], Y[i], T[i] > \"T.txt\" }\n");
    put_json("case.json",
             "{`parameters`: {`n`: [12, 16, 20]}, `domain`: {`x`: [0, `2*pi`], `y`: [0, `2*pi`]}, "
             "`equations`: {`T`: `20*T - 20*diff(T, x, x) - 20*diff(T, y, y) - 9*diff(T, x, y) "
             "+ 11*diff(T, x, x, y, y)`}, "
             "`exact`: {`T`: `sin(x) + sin(y) + sin(x + y) + 0.1*sin(2*x - 2*y)`}, "
             "`solver`: {`copy`: `solver`, `fill`: [`waves.awk`], `command`: [`awk`, `-f`, "
             "`waves.awk`], `result`: {`file`: `T.txt`}}, `checks`: [{`kind`: `terms`}]}");
    EXITS(1, "mkdir solver && mv waves.awk solver && machgate run case.json --no-diagnosis");
    cr_assert_geq(solves_named("flat-x") + solves_named("flat-y"), 3);
}

Test(terms, the_built_in_solver_keeps_its_mass_in_the_second_problem) {
    put_json("case.json", "{`parameters`: {`eps`: 1, `gamma`: 1.4, `n`: [16, 24, 32, 48, 64]}, "
                          "`grid`: {`x`: {`range`: [0, 1], "
                          "`cells`: `n`}}, `equations`: `barotropic_euler`, `exact`: {`rho`: `1.2 "
                          "+ 0.1*sin(2*pi*x - 3*t)`, "
                          "`u`: `0.7 + 0.1*sin(2*pi*x - 3*t)`}, `time`: {`end`: 0.15, `dt`: "
                          "`0.15/n`}, `checks`: [{`kind`: `terms`}]}");
    EXITS(0, "machgate run case.json");
    LACKS(json_text(check_number_of(0), "claim"), "failed");
    /* Only a warp tells the two axes of this wave apart. */
    put_json(
        "case.json",
        "{`parameters`: {`eps`: 1, `gamma`: 1.4, `n`: [12, 16, 20, 24, 32]}, `define`: {`wave`: "
        "`0.1*sin(2*pi*(x + y) - 3*t)`}, `grid`: {`x`: {`range`: [0, 1], `cells`: `n`}, `y`: "
        "{`range`: [0, 1], `cells`: `n`}}, `equations`: `barotropic_euler`, `exact`: {`rho`: "
        "`1.2 + wave`, `u`: `0.7 + wave`, `v`: `0.7 + wave`}, `time`: {`end`: 0.05, `dt`: "
        "`0.2/n`}, `checks`: [{`kind`: `terms`, `tolerance`: 0.05}]}");
    EXITS(0, "machgate run case.json");
    cr_assert_eq(solves_named("slower-warped"), 5);
}

Test(terms, a_source_that_is_zero_and_ignored_is_not_the_cause_of_a_failure) {
    static const char SOLVES_IT[] = "sin(2*pi*x)*exp(-4*pi^2*k*t)";
    RUNS(1, .bug = "a = r = heed = 0; k *= 1.1", .equation = HEAT, .exact = SOLVES_IT,
         .check = "{`kind`: `convergence`, `field`: `T`, `order`: [1.8, null]}");
    cr_assert_null(strstr(printed(), "ignores"), "%s", printed());
    RUNS(1, .bug = "a = r = heed = 0", .equation = HEAT, .exact = SOLVES_IT);
    PRINTS("the solver ignores the source of T, which is 0 in the case's own runs");
}

Test(terms, a_wrong_term_is_an_expected_failure_and_a_doubt_is_not) {
    static const char EXPECTING[] = "{`kind`: `terms`, `expect_failure`: `a is off`}";
    RUNS(0, .bug = "a *= 1.05", .check = EXPECTING);
    RUNS(1, .bug = "digits = 4", .check = EXPECTING);
}

Test(terms, a_wrong_term_that_is_left_out_is_said_to_blur_the_others) {
    RUNS(1, .bug = "k *= 1.5", .check = "{`kind`: `terms`, `except`: [`T-diff-k-*`]}");
    PRINTS("diff(k*diff(T, x), x) is left out, but is so far off");
}

Test(terms, leaving_out_every_term_is_an_error) {
    RUNS(1, .check = "{`kind`: `terms`, `except`: [`*`]}");
    PRINTS("no term is left to measure");
}

Test(terms, a_crash_in_the_solve_for_a_term_counts_unless_the_term_is_left_out) {
    static const char CRASH[] = "if (source(0.2501, 0) > 1e3) exit 3";
    static const char SPIKY[] = CARRIED " + r*T^2 + 1e-9*((x - 0.2501)^2 < 1e-18 ? 1e6 : 1)*T";
    RUNS(1, .bug = CRASH, .equation = SPIKY);
    PRINTS("in the run with more of 1e-09");
    RUNS(0, .bug = CRASH, .equation = SPIKY, .check = "{`kind`: `terms`, `except`: [`T-1e-*`]}");
}

Test(terms, a_wrong_exponent_is_named_and_so_is_a_define_of_the_wrong_form) {
    RUNS(1, .bug = "e = 1", .equation = CARRIED " + r*sqrt(T)");
    names("the exponent of sqrt(T)", 2.0, true);
    RUNS(1, .defines = ", `q`: `(0.3 + T)^1.5`", .equation = CARRIED " + r*q");
    cr_assert_str_eq(json_text(diagnosis(), "constant"), "q", "%s", printed());
    PRINTS("the wrong form");
}

Test(terms, a_short_budget_is_spent_on_the_terms_that_look_like_the_error) {
    RUNS(1, .bug = "k *= 3", .options = "--set n=48",
         .equation =
             "1e-9*(T*x + T*x^2 + T*cos(9*x) + T*sin(20*x) + T*cos(30*x)) + r*T^2 + " CARRIED,
         .check = "{`kind`: `error`, `field`: `T`, `max`: 1e-3}");
    names("diff(k*diff(T, x), x)", 3.0, false); /* one grid does not rule out a wrong start */
    PRINTS("With that factor, the error on this one grid is");
    const cJSON *entry = json_first(json_get(results_in("machgate-out"), "cases"));
    cr_assert_leq(json_count(json_get(entry, "extra_runs")), 5);
}

Test(terms, a_steady_solution_may_have_any_level_if_the_equation_leaves_it_free) {
    put("level.awk", "function source(x) { return @source_T:c@ }\n"
                     "function pow(base, exponent) { return base^exponent }\n"
                     "BEGIN { n = @n@; T = 7; print \"x T\" > \"T.txt\"\n"
                     "  for (i = 0; i < n; i++) {\n"
                     "    printf \"%%.17g %%.17g\\n\", (i + 0.5)/n, T > \"T.txt\"\n"
                     "    flux += source((i + 0.5)/n)/n; T -= flux/n/@k@ } }\n");
    put_json("case.json",
             "{`parameters`: {`n`: [16, 32, 64], `k`: 1}, `domain`: {`x`: [0, 1]}, `equations`: "
             "{`T`: `-diff(T, x, x)`}, `exact`: {`T`: `cos(pi*x)`}, `solver`: {`copy`: `solver`, "
             "`fill`: [`level.awk`], `command`: [`awk`, `-f`, `level.awk`], `result`: {`file`: "
             "`T.txt`}}, `checks`: [{`kind`: `terms`}]}");
    EXITS(0, "mkdir solver && mv level.awk solver && machgate run case.json" AMPLE_TIME);
    EXITS(1, "machgate run case.json --set k=1.002" AMPLE_TIME);
    names("diff(T, x, x)", 1.002, true);
}

Test(terms, no_term_is_named_both_alone_and_in_a_sum) {
    RUNS(1, .bug = "m *= 1.1; k *= 1.1; r *= 1.1");
    cr_assert_null(strstr(json_text(diagnosis(), "text"), "the term a*diff(T, x) is"), "%s",
                   printed());
    PRINTS("the term r*T^2 is 1.10");
}

/* The factor on the rate tends to 1, so the solver is right, but too slowly for the extrapolation.
 */
Test(terms, no_term_is_guessed_from_an_error_that_the_scheme_could_make_and_that_mostly_converges) {
    RUNS(1, .bug = "m = 1 + 0.02/sqrt(n)");
    const cJSON *finding = json_first(json_get(results_in("machgate-out"), "findings"));
    cr_assert_null(json_get(finding, "term"), "%s", printed());
    PRINTS("inconclusive: the factor on diff(T, t)");
}
