/* A bug that is no wrong term is traced to its stage and its place, and a right solver is not. */
#include "harness/tests/support.h"
#include "harness/tests/support/planted_bugs.h"

SANDBOXED(causes);

static void is_traced_to(const char *stage, const char *places) {
    const cJSON *finding = finding_at(0);
    cr_assert_str_eq(json_text(finding, "stage"), stage, "%s", printed());
    cr_assert_str_eq(json_text(finding, "places"), places, "%s", printed());
    cr_assert(json_flag(finding, "confirmed"), "%s", printed());
    cr_assert_null(finding_at(1));
}

Test(causes, first_order_in_time_is_the_time_stepping) {
    RUN_PLANTED(1, .bug = "euler");
    is_traced_to("time stepping", "");
    PRINTS("with a steady solution it is");
}

Test(causes, a_last_step_that_is_not_cut_is_an_overshoot) {
    RUN_PLANTED(1, .bug = "overshoot");
    is_traced_to("time stepping", "");
    PRINTS("overshoots its end time");
    PRINTS("a whole step of about 0.018"); /* it is 0.45/24 */
}

Test(causes, a_step_too_many_is_no_wrong_initial_state) {
    RUN_PLANTED(1, .bug = "extra_step");
    is_traced_to("time stepping", "");
}

/* Both solutions vary only near x = 0.5, so that is where any bug would show. */
Test(causes, a_place_is_not_blamed_for_being_where_the_solution_varies) {
    static const char *const PROBLEMS[][2] = {
        {"exp(-400*(x - 0.5)^2)", "exp(-400 * (x - 0.5)^2) * (1 + 1/n)"},
        {"x < 0.5", "1 / (1 + exp((x - 0.5) * n))"}};
    for (size_t i = 0; i < COUNT(PROBLEMS); i++) {
        write_script(
            (Script){.parameters = "`n`: [40, 80], `eps`: 1",
                     .u = PROBLEMS[i][1],
                     .checks = "{`kind`: `convergence`, `field`: `u`, `order`: [1.8, 2.2]}"});
        EXITS(1, "sed -i 's/sin(2\\*pi\\*x)/%s/' case.json; machgate run case.json" AMPLE_TIME,
              PROBLEMS[i][0]);
        cr_assert_null(json_get(finding_at(0), "stage"), "%s", printed());
    }
}

Test(causes, a_wall_a_seam_a_corner_and_a_halo_are_told_apart) {
    static const char *const PLACES[][2] = {
        {"wall", "at the boundary at high y"},
        {"seam", "at the periodic seam of x"},
        {"corner", "in the corners of the domain"},
        {"halo", "at y = 0.5, where ranks' pieces of equal size would meet"}};
    for (size_t i = 0; i < COUNT(PLACES); i++) {
        RUN_PLANTED(1, .bug = PLACES[i][0]);
        is_traced_to("boundary", PLACES[i][1]);
    }
}

Test(causes, upwinding_is_traced_to_its_axis) {
    RUN_PLANTED(1, .bug = "upwind_y");
    is_traced_to("space", "along y");
}

Test(causes, a_shifted_initial_state_shows_in_a_run_that_stops_at_once) {
    RUN_PLANTED(1, .bug = "start_x");
    is_traced_to("initial state", "");
    PRINTS("points that are off by 0.99 cells along x"); /* it is 1, and the fit is linear */
}

/* The wave travels along y, so this shift looks like one in time. Without a short run, it must not
 * be taken for the discretisation along y either. */
Test(causes, a_solution_that_starts_uniform_tells_the_initial_state_from_the_rest) {
    for (int hidden = 0; hidden < 2; hidden++) {
        RUN_PLANTED(1, .bug = "start", .hides_its_end = hidden);
        is_traced_to("initial state", "");
        PRINTS("a solution that starts uniform");
    }
}

Test(causes, a_wrong_term_is_named_unasked) {
    RUN_PLANTED(1, .bug = "term", .grids = "12, 16, 24");
    cr_assert_str_eq(json_text(finding_at(0), "term"), "0.7*diff(u, x)", "%s", printed());
    NEAR(json_number(finding_at(0), "factor"), 1.1, 0.01);
    cr_assert_null(json_get(finding_at(0), "stage"));
}

Test(causes, a_right_solver_that_is_held_to_the_wrong_band_gets_only_a_guess) {
    RUN_PLANTED(1, .checks = "{`kind`: `convergence`, `field`: `u`, `order`: [2.8, 3.2]}");
    cr_assert_not(json_flag(finding_at(0), "confirmed"), "%s", printed());
    PRINTS("it may be the band that is wrong");
    RUN_PLANTED(1, .checks = "{`kind`: `convergence`, `field`: `u`, `order`: [0.8, 1.2]}");
    cr_assert_null(json_get(finding_at(0), "stage"), "%s", printed());
}

/* The solver's error is the second expression, and `as_float` rounds to 24 bits. */
static void run_with_error(const char *stored, const char *error) {
    put("solver.sh",
        "awk -v n=$1 'function as_float(v) { return int(v * 2^23 + 0.5) / 2^23 }\n"
        "BEGIN { OFMT = \"%%.17g\"; print \"x u\"\n"
        "  for (i = 0; i < n; i++) { x = (i + 0.5) / n; u = 1.5 + 0.4 * sin(3 * x) + %s\n"
        "    print x, %s } }' > u.txt\n",
        error, stored);
    write_case_with("`parameters`: {`n`: [40, 80]}, `exact`: {`u`: `1.5 + 0.4*sin(3*x)`},",
                    "`command`: [`sh`, `{case_dir}/solver.sh`, `{n}`], `result`: {`file`: `u.txt`}",
                    "`kind`: `convergence`, `field`: `u`, `order`: [1.8, 2.2]");
    EXITS(1, "machgate run case.json" AMPLE_TIME);
}

Test(causes, single_precision_is_blamed_only_if_it_is_the_floor_of_the_error) {
    run_with_error("as_float(u)", "1e-5 / n^2");
    is_traced_to("precision", "");
    PRINTS("exactly a float");
    run_with_error("as_float(u / 1.1) * 1.1", "1e-5 / n^2");
    is_traced_to("precision", "");
    PRINTS("noise from point to point");
    run_with_error("as_float(u)", "1 / n");
    cr_assert_null(json_get(finding_at(0), "stage"), "%s", printed());
    run_with_error("u", "1e-7");
    cr_assert_null(json_get(finding_at(0), "stage"), "%s", printed());
}

Test(causes, a_sweep_of_the_step_alone_blames_the_time_stepping) {
    write_script((Script){.parameters = "`n`: 8, `eps`: [0.04, 0.02, 0.01]",
                          .time = "`end`: 1, `dt`: `eps`",
                          .u = "sin(2*pi*x) + eps",
                          .checks = "{`kind`: `convergence`, `field`: `u`, `against`: `self`, `h`: "
                                    "`dt`, `order`: [1.8, 2.2]}"});
    EXITS(1, "machgate run case.json" AMPLE_TIME);
    is_traced_to("time stepping", "");
}

Test(causes, a_result_that_states_a_later_time_points_to_the_last_step) {
    put("t.txt", "t x u\n1.01 0 1\n1.01 1 2\n");
    write_table_case("", "", "{`kind`: `expect`, `field`: `u`, `norm`: `max`, `max`: 3}");
    EXITS(1, "machgate run case.json" AMPLE_TIME);
    cr_assert_str_eq(json_text(finding_at(0), "stage"), "time stepping", "%s", printed());
}

Test(causes, the_odd_one_out_of_a_sweep_is_in_the_finding) {
    RUN_SCRIPT(1, .parameters = "`n`: 20, `eps`: [1, 2, 3, 4]", .rho = "1 + x",
               .u = "sin(2*pi*x) + (eps == 3 && i == 10)",
               .checks = "{`kind`: `invariance`, `under`: `parameter`, `over`: `eps`}");
    const char *text = json_text(finding_at(0), "text");
    HAS(text, "the result depends on a parameter that should not matter");
    HAS(text, "the odd one out is eps=3");
    cr_assert_null(strstr(strstr(text, "x = 0.525") + 1, "x = 0.525"), "it is said twice: %s",
                   text);
}
