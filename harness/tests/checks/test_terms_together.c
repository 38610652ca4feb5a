/* The terms check, where mistakes could cancel and a second problem must tell the terms apart. */
#include "harness/tests/checks/awk_solver.h"

SANDBOXED(terms_together);

static size_t solves_named(const char *name) {
    size_t count = 0;
    JSON_EACH(run, json_get(json_first(json_get(results_in("machgate-out"), "cases")), "runs")) {
        count += same_text(json_text(run, "solve"), name);
    }
    return count;
}

Test(terms_together, terms_that_look_alike_pass_once_a_second_problem_has_told_them_apart) {
    RUNS(0, .bug = "r = 0", .equation = CARRIED, .exact = "2 + " ONE_SHAPE,
         .options = "--strict --no-diagnosis");
    HAS(json_text(check_number_of(0), "claim"), "look like them: diff(T, t) in T; diff(k*");
    HAS(json_text(check_number_of(0), "claim"), "the same solution at a quarter of its pace.");
    cr_assert_eq(solves_named("slower"), 4);
    RUNS(0, .check = "{`kind`: `terms`, `tolerance`: 0.01}");
    LACKS(json_text(check_number_of(0), "claim"), "also solving");
}

Test(terms_together, mistakes_that_cancel_in_the_solution_are_named_from_a_second_problem) {
    static const char BOTH_OFF[] = "r = 0; m += 0.1; k += 0.1/39.4784176";
    RUNS(1, .bug = BOTH_OFF, .equation = CARRIED, .exact = "2 + " ONE_SHAPE);
    PRINTS("the term diff(T, t) is 1.10");
    PRINTS("the term diff(k*diff(T, x), x) is 1.12");
    PRINTS("The mistakes cancel in the case's own solution");
    RUNS(1, .bug = CANCELLING(0.5), .equation = CARRIED, .exact = DECAYING_WAVE,
         .options = "--no-diagnosis");
}

Test(terms_together, mistakes_that_nearly_cancel_do_not_pass) {
    RUNS(1, .bug = CANCELLING(0.004), .equation = CARRIED,
         .exact = DECAYING_WAVE " + 0.005*cos(4*pi*x + 9*t)");
    PRINTS("the term diff(T, t) is 1.004");
}

/* Near T = 1 the two small terms are much alike, and these mistakes all but cancel. */
Test(terms_together, a_pass_bounds_mistakes_that_cancel_by_the_tolerance_itself) {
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
Test(terms_together, a_term_of_the_wrong_form_that_only_one_second_problem_shows_does_not_pass) {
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

Test(terms_together, a_check_that_fails_calls_only_those_terms_right_that_are_bounded) {
    RUNS(1, .bug = "r = 0; m += 0.1; k += 0.1/39.4784176", .equation = CARRIED " + 1e-7*T^2",
         .exact = "2 + " ONE_SHAPE);
    HAS(json_text(check_number_of(0), "message"), "the factor on 1e-07*T^2");
    cr_assert_str_eq(verdict_on("diff(T, t)"), "inconclusive");
    cr_assert_str_eq(verdict_on("diff(k*diff(T, x), x)"), "inconclusive");
    cr_assert_str_eq(verdict_on("a*diff(T, x)"), "right");
    cr_assert_eq(json_count(json_get(check_number_of(0), "measurements")), 2);
}

Test(terms_together, a_term_that_is_written_twice_hides_nothing_but_one_that_only_looks_so_could) {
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

Test(terms_together, a_solver_that_cannot_follow_the_second_problem_is_not_accused) {
    RUNS(1, .bug = IF_ALTERED "exit 3", .equation = CARRIED, .exact = "2 + " ONE_SHAPE);
    PRINTS("the solver failed on a second problem");
    RUNS(1, .bug = IF_ALTERED "start = 1.01", .equation = CARRIED, .exact = "2 + " ONE_SHAPE);
    PRINTS("take its initial and boundary values from \"exact\"");
    cr_assert_null(json_get(diagnosis(), "term"));
}

Test(terms_together, a_solver_that_fails_on_the_second_problem_fails_under_fail_fast_too) {
    RUNS(1, .bug = IF_ALTERED "exit 3", .equation = CARRIED, .exact = "2 + " ONE_SHAPE,
         .options = "--fail-fast -j 1");
    PRINTS("the solver failed on a second problem");
}

/* A wrong term may be what made it fail. */
Test(terms_together, a_solver_that_fails_on_one_second_problem_does_not_pass_on_another) {
    RUNS(1, .bug = "r = 0; if (exact(0.25, 1) > 2.5) exit 3", .equation = CARRIED,
         .exact = "2 + " ONE_SHAPE);
    PRINTS("the solver failed on a second problem, the same solution at a quarter of its pace");
    cr_assert(json_flag(check_number_of(0), "inconclusive"));
}

Test(terms_together,
     a_solver_that_does_not_converge_on_one_second_problem_does_not_pass_on_another) {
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

Test(terms_together, a_second_problem_that_is_too_long_to_fill_in_does_not_make_the_case_invalid) {
    RUNS(1, .bug = "r = 0 # @exact_deep:c@", .equation = CARRIED, .defines = DEEP_DEFINES,
         .exact = "2 + " ONE_SHAPE
                  "`, `deep`: `" SINES_5(SINES_5(SINES_5(SINES_5("sin(sin(sin(sin(d5))))")))));
    PRINTS("the solver failed on a second problem");
    PRINTS("as one expression it is over the limit");
}

/* −k·T_xx + r·T = source, on the nodes between two walls that the solver holds at 0 by itself. */
Test(terms_together, a_steady_solution_is_stretched_between_walls_that_only_the_results_show) {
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
Test(terms_together, five_linear_terms_whose_mistakes_cancel_in_four_waves_do_not_pass) {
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

Test(terms_together, the_built_in_solver_keeps_its_mass_in_the_second_problem) {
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
