/* The terms check measures each factor, and names the wrong term. */
#include "harness/tests/checks/awk_solver.h"

SANDBOXED(terms);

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
