/* A cause is confirmed only by evidence that a right wall, or a bug that is everywhere, would not
 * give. The solvers here add a stated error to the solution that they are handed. */
#include "harness/diagnosis/wording.h"
#include "harness/tests/support.h"
#include "harness/tests/support/planted_bugs.h"

SANDBOXED(evidence);

/* Each member may be left out. The errors are in awk, of x, n, k, u, v and the run's `folder`. */
typedef struct {
    const char *error_of_u;
    const char *error_of_v;
    const char *fields; /* that are checked */
    const char *exact_u;
    const char *length; /* of the domain */
    const char *keys;   /* more of the case's, each followed by a comma */
} Mock;

static const char *or_else(const char *given, const char *usual) {
    return given != NULL ? given : usual;
}

static const char *first_finding(Mock m) {
    put("solver.awk",
        "function pow(base, power) { return base^power }\n"
        "BEGIN { OFMT = \"%%.17g\"; n = @n@; k = @k@; t = @end@; \"pwd\" | getline folder\n"
        "  print \"x u v\" > \"u.txt\"\n"
        "  for (i = 0; i < n; i++) { x = %s * (i + 0.5) / n; u = @exact_u:c@; v = @exact_v:c@\n"
        "    print x, (u + 1 / n^2 + (%s)), (v + 1 / n^2 + (%s)) > \"u.txt\" } }\n",
        or_else(m.length, "1"), or_else(m.error_of_u, "0"), or_else(m.error_of_v, "0"));
    put_json("case.json",
             "{`parameters`: {`n`: [20, 40, 80], `k`: 0.5, `end`: 1}, %s\n"
             " `exact`: {`u`: `%s`, `v`: `2 + cos(2*pi*x + 1)`},\n"
             " `solver`: {`command`: [`awk`, `-f`, `solver.awk`], `result`: {`file`: `u.txt`},\n"
             "   `fill`: [{`file`: `solver.awk`, `from`: `solver.awk`}]},\n"
             " `checks`: [{`kind`: `convergence`, `field`: [%s], `order`: [1.8, null]}]}",
             or_else(m.keys, ""), or_else(m.exact_u, "2 + sin(2*pi*x)"), or_else(m.fields, "`u`"));
    EXITS(1, "machgate run case.json" AMPLE_TIME);
    cr_assert_null(finding_at(1), "%s", printed());
    return json_text(finding_at(0), "text");
}

#define AT_BOTH_ENDS "(i == 0 || i == n - 1) / n"
#define EQUATIONS "`equations`: {`u`: `diff(u, x) - k*diff(u, x, x)`, `v`: `v - k*diff(v, x, x)`},"

Test(evidence, a_wall_is_not_blamed_while_another_field_is_wrong_everywhere) {
    HAS(first_finding((Mock){.error_of_u = AT_BOTH_ENDS}), "made at the boundary");
    LACKS(first_finding((Mock){.error_of_u = AT_BOTH_ENDS, .error_of_v = "1 / n"}), "is made at");
}

Test(evidence, a_wall_is_not_blamed_for_an_error_that_is_everywhere_in_a_long_domain) {
    LACKS(first_finding((Mock){.error_of_u = "(1 + 10 * (i == 0)) / n",
                               .exact_u = "2 + sin(2*pi*x/1e8)",
                               .length = "1e8"}),
          "is made at");
}

Test(evidence, the_field_that_fails_most_clearly_leads) {
    const char *text = first_finding(
        (Mock){.error_of_u = "(i == 0) / n", .error_of_v = "(i == n - 1)", .fields = "`u`, `v`"});
    HAS(text, "at the boundary at high x. The order of v is 0.50");
    cr_assert_str_eq(json_text(json_first(json_get(finding_at(0), "checks")), "check"),
                     "convergence v");
}

Test(evidence, of_two_walls_only_that_with_the_slow_error_is_named) {
    HAS(first_finding((Mock){.error_of_u = "(i == 0) * 4 / n + (i == n - 1) * 0.6 / n"}),
        "at the boundary at low x");
}

Test(evidence, a_flat_solution_alone_does_not_confirm_a_seam) {
    const char *text = first_finding(
        (Mock){.error_of_u = "folder ~ /uniform-ends/ ? 0 : (3 + cos(6.2832 * x)) / n",
               .keys = EQUATIONS "`domain`: {`x`: [0, 1], `periodic`: [`x`]},"});
    LACKS(text, "is made at the");
    cr_assert(json_flag(first_case(), "periodic"));
}

Test(evidence, a_seam_is_thought_of_only_if_the_case_may_have_one) {
    HAS(first_finding((Mock){.error_of_u = AT_BOTH_ENDS}), "or at the seam");
    LACKS(first_finding((Mock){.error_of_u = AT_BOTH_ENDS, .exact_u = "2 + sin(2*x)"}), "seam");
    LACKS(first_finding((Mock){.error_of_u = AT_BOTH_ENDS,
                               .keys = "`domain`: {`x`: [0, 1], `periodic`: []},"}),
          "seam");
}

Test(evidence, the_ends_are_not_blamed_with_the_cut_between_two_ranks) {
    const char *text = first_finding((Mock){.error_of_u = "(i == n / 2) * 2 / n + " AT_BOTH_ENDS});
    HAS(text, "made at x = 0.5, where");
    HAS(text, "away from there and from the ends");
}

Test(evidence, an_error_at_the_start_that_is_a_function_of_the_fields_is_a_conversion) {
    static const char TIMED[] = "`time`: {`end`: `end`},";
    static const char MOVING[] = "2 + sin(2*pi*x)*(1 + t)";
    HAS(first_finding((Mock){.error_of_u = "0.1 * v^2", .exact_u = MOVING, .keys = TIMED}),
        "u is already off by 0.1*v^2 at every point");
    const char *text =
        first_finding((Mock){.error_of_u = "0.1 * sin(9 * x)", .exact_u = MOVING, .keys = TIMED});
    HAS(text, "the initial state is wrong");
}

Test(evidence, the_order_returns_if_the_coefficient_of_the_wrong_terms_is_weakened) {
    HAS(first_finding((Mock){.error_of_u = "k * sin(3.1416 * x) / n", .keys = EQUATIONS}),
        "the spatial terms that k multiplies");
    HAS(first_finding((Mock){.error_of_u = "sin(3.1416 * x) / n", .keys = EQUATIONS}),
        "the spatial terms limit the order");
}

Test(evidence, an_order_from_coarser_grids_is_not_passed_off_as_the_checks) {
    Judging j = {0};
    const ErrorStudy s = {.j = &j, .field = "T", .judged_order = -0.05, .main.order = 0.51};
    cr_assert_str_eq(symptom(&s),
                     "The order of T is -0.05. On the coarser grids that were examined it is 0.51");
    arena_free(&j.arena);
}

static const char *finding_for_mass(const char *mass) {
    EXITS(0,
          "awk 'BEGIN { OFMT = \"%%.17g\"; print \"t mass\"; "
          "for (i = 0; i <= 10; i++) print i / 10, %s }' > h.txt",
          mass);
    write_case_with("`time`: {`end`: 1},",
                    "`command`: [`cp`, `{case_dir}/h.txt`, `.`], `history`: {`file`: `h.txt`}",
                    "`kind`: `conservation`");
    EXITS(1, "machgate run case.json" AMPLE_TIME);
    return json_text(finding_at(0), "text");
}

Test(evidence, a_drift_by_one_factor_in_each_step_points_to_the_weights) {
    HAS(finding_for_mass("(1 + 3e-8)^i"), "every step multiplies mass by 1 + 3e-08");
    LACKS(finding_for_mass("1 + 3e-8 * i^2"), "weights");
}
