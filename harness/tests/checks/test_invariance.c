/* The check "invariance". */
#include "harness/tests/support.h"

SANDBOXED(invariance);

/* A solver that ignores input/ gives the same result for every problem, which is not the
 * transformed one. */
Test(invariance, invariance_fails_for_a_solver_that_is_not_invariant) {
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

Test(invariance, the_two_linear_solvers_are_really_both_run) {
    write_vortex("case.json", "`eps`: 0.3, `n`: 12",
                 "{`kind`: `invariance`, `under`: `linear_solver`}, {`kind`: `invariance`, "
                 "`under`: `restart`}");
    EXITS(1, "machgate run case.json");
    STATUS(0, "failed"); /* they agree only to round-off */
    STATUS(1, "passed");
}

Test(invariance, other_units_give_the_same_flow_unless_a_solver_ignores_them) {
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

Test(invariance, invariance_under_threads_needs_something_to_share_out) {
    static const char CHECK[] = "{`kind`: `invariance`, `under`: `threads`}";
    write_vortex("case.json", "`eps`: 0.1, `n`: 6", CHECK);
    EXITS(0, "machgate run --strict case.json");
    EXITS(2, "machgate run case.json --set n=4");
    PRINTS("it needs 3 cells or more");
    RUN_SCRIPT(2, .checks = CHECK);
    PRINTS("built-in solver");
}

Test(invariance, a_case_chooses_how_many_threads_are_compared_with_one) {
    write_vortex("case.json", "`eps`: 0.1, `n`: 10, `k`: [2, 5]",
                 "{`kind`: `invariance`, `under`: `threads`, `threads`: `k`}");
    EXITS(0, "machgate run --strict case.json");
    EXITS(2, "machgate run case.json --set k=6");
    PRINTS("it needs 6 cells or more");
    EXITS(2, "machgate run case.json --set k=1");
    PRINTS("must be from 2 to 64");
}

static const char TWO_RUNS[] = "`parameters`: {`n`: [1, 2]},";

static const char *const SAME_IN_EVERY_RUN[] = {
    "`kind`: `invariance`, `under`: `parameter`, `rtol`: 0",
    "`kind`: `spread`, `field`: `u`, `rtol`: 0"};

Test(invariance, a_parameter_must_reach_the_solver_in_one_of_the_ways) {
    static const struct {
        const char *more;
        const char *solver;
        const char *script;
        int code;
    } WAYS[] = {{"", "", "", 1},
                {"", ", `copy`: `in`", "cat deck", 1},
                {"`accept`: [`same_input`],", "", "", 0},
                {"", ", `copy`: `in`, `fill`: [`deck`]", "", 0},
                {"`define`: {`m`: `2*n`},", ", `env`: {`M`: `{m}`}", "", 0},
                {"", "", "cat input/problem.json", 0}};
    put("in/deck", "@n@\n");
    for (size_t i = 0; i < COUNT(WAYS) * 2; i++) {
        AUTO_FREE char *more = formatted("%s%s", TWO_RUNS, WAYS[i / 2].more);
        AUTO_FREE char *solver = formatted(
            "`command`: [`sh`, `{case_dir}/s.sh`], `result`: {`file`: `r`}%s", WAYS[i / 2].solver);
        put("s.sh", "%s\nprintf 'x u\\n0 1\\n1 2\\n' > r", WAYS[i / 2].script);
        write_case_with(more, solver, SAME_IN_EVERY_RUN[i % 2]);
        EXITS(WAYS[i / 2].code, "cat case.json; machgate run case.json");
        PRINTS(WAYS[i / 2].code == 0 ? "1 passed" : "n never reaches the solver");
    }
}

Test(invariance, fields_of_zeros_show_no_invariance) {
    write_case_with(TWO_RUNS, GIVEN_N "`result`: {`file`: `r`}", SAME_IN_EVERY_RUN[0]);
    put("s.sh", "printf 'x u v\\n0 0 0\\n1 0 0\\n' > r");
    EXITS(1, "machgate run case.json");
    PRINTS("all_zero");
    put("s.sh", "printf 'x u v\\n0 1 0\\n1 0 0\\n' > r");
    EXITS(0, "machgate run case.json");
}

Test(invariance, runs_that_end_minutes_apart_on_a_clock_are_not_at_one_time) {
    write_shell_solver(
        "printf 't,x,u\\n%s,0,1\\n%s,1,2\\n' $1 $1 > r.csv", "`result`: {`file`: `r.csv`}",
        "`parameters`: {`n`: [1600000000, 1600000600]}, `checks`: [{`kind`: `invariance`, "
        "`under`: `parameter`, `fields`: [`u`]}]");
    EXITS(1, "machgate run case.json");
    PRINTS("it is at t = 1600000600");
}

/* From the second output on, the run whose n is `odd` has another value. */
static void run_sweep_with_odd(const char *odd) {
    AUTO_FREE char *script =
        formatted("echo t x u > r\nfor t in 1 2 3; do\n"
                  "  echo $t 0 1; echo $t 1 $((2 + ($t > 1 && (%s))))\ndone >> r",
                  odd);
    write_shell_solver(script, "`result`: {`file`: `r`}",
                       "`parameters`: {`n`: [1, 2, 3, 4]}, `time`: {`end`: 3, `outputs`: [1, 2]},"
                       "`checks`: [{`kind`: `invariance`, `under`: `parameter`}]");
    EXITS(1, "machgate run case.json");
}

Test(invariance, a_sweep_names_the_odd_one_out_and_the_first_output_that_differs) {
    run_sweep_with_odd("$1 == 3");
    PRINTS("the odd one out is n=3");
    PRINTS("first differ at the output for t = 2, and agree at t = 1");
    run_sweep_with_odd("$1 == 1");
    PRINTS("the odd one out is n=1");
    run_sweep_with_odd("$1 > 2");
    LACKS(printed(), "odd one out");
}

Test(invariance, histories_are_held_in_every_row_even_with_no_fields) {
    write_shell_solver("printf 't drag\\n0 1\\n1 %s\\n2 3\\n' $((2 + ($1 == 1))) > h", HISTORY_IN_H,
                       "`parameters`: {`n`: [1, 2, 3]}, `checks`: [{`kind`: `invariance`, `under`: "
                       "`parameter`, `histories`: [`drag`]}]");
    EXITS(0, "machgate run case.json --set n=2,3");
    EXITS(1, "machgate run case.json");
    PRINTS("it first differs at t = 1");
    PRINTS("the odd one out is n=1");
}

Test(invariance, a_norm_of_the_difference_may_be_bounded_under_a_parameter) {
#define BY_NORM "{`kind`: `invariance`, `under`: `parameter`, `fields`: `u`, "
    RUN_SCRIPT(1, .parameters = "`n`: 8, `eps`: [0.1, 0.5]", .u = "2 + (i == 3)*(eps > 0.2)",
               .checks = BY_NORM "`norm`: `l1`, `max`: 0.2}," BY_NORM
                                 "`norm`: `linf`, `max`: 0.2}," BY_NORM
                                 "`norm`: `l1`, `relative`: true, `max`: 0.1}");
    STATUS(0, "passed");
    STATUS(1, "failed");
    NEAR(measured(0, 0), 0.125, 1e-15);
    NEAR(measured(2, 0), 0.0625, 1e-15);
    RUN_SCRIPT(2, .parameters = "`n`: 8, `eps`: [0.1, 0.5]",
               .checks = BY_NORM "`norm`: `l1`}," BY_NORM "`norm`: `l1`, `max`: 1, `atol`: 1}");
    PRINTS("checks[0]");
    PRINTS("checks[1]");
}
