/* Checks of many rows of a history: windows, growth rates, stored histories and goldens. */
#include "harness/tests/support.h"

SANDBOXED(whole_histories);

static const char TRANSIENT[] =
    "t mass energy rho_min\n0 9 1 -1\n0.25 5 7 -1\n0.5 2 4 1\n0.75 2 3 1\n1 2 2 1\n";

Test(whole_histories, from_leaves_a_transient_out_of_every_kind) {
#define KINDS(from)                                                                                \
    "{`kind`: `conservation`, `from`: " from "}, {`kind`: `energy_decay`, `from`: " from "},"      \
    "{`kind`: `positivity`, `quantity`: `rho_min`, `from`: " from "},"                             \
    "{`kind`: `expect`, `quantity`: `mass`, `reduce`: `max`, `max`: 2.5, `from`: " from "},"       \
    "{`kind`: `error`, `quantity`: `energy`, `against`: `6 - 4*t`, `norm`: `linf`, `max`: 0.1,"    \
    " `from`: " from "}"
    run_history(0, TRANSIENT, KINDS("0.5"));
    HAS(json_text(check_number_of(0), "claim"), "The history is judged only from t = 0.5.");
    run_history(1, TRANSIENT, KINDS("0"));
    for (int i = 0; i < 5; i++) {
        STATUS(i, "failed");
    }
    run_history(1, TRANSIENT, KINDS("0.9"));
    for (int i = 0; i < 5; i++) {
        STATUS(i, "error");
    }
    PRINTS("the history has 1 row from t = 0.9 to t = 1, and two or more are needed");
}

Test(whole_histories, a_history_that_starts_late_does_not_cover_a_window) {
    put("late", "t q\n5 1\n6 1\n7 1\n");
    for (int from = 2; from <= 4; from += 2) { /* a first row may follow a first step */
        put_json("case.json",
                 "{`solver`: {`command`: [`cp`, `{case_dir}/late`, `h`], `history`: {`file`: `h`, "
                 "`start`: 5}}, `checks`: [{`kind`: `expect`, `quantity`: `q`, `reduce`: `max`, "
                 "`from`: %d, `max`: 2}]}",
                 from);
        EXITS(from == 2 ? 1 : 0, "machgate run case.json");
        PRINTS(from == 2 ? "starts at t = 5, and is to be judged from t = 2" : "1 passed");
    }
}

Test(whole_histories, a_window_keeps_the_numbers_of_rows_and_follows_a_restart) {
    run_history(1, "t mass\n0 9\n0.5 2\n0.75 2\n1 3\n", "{`kind`: `conservation`, `from`: 0.5}");
    PRINTS("first missed at row 4, t = 1");
    run_history(0, "t q\n0 9\n0.25 9\n0.5 1\n0.25 9\n0.5 2\n0.75 6\n1 9\n",
                "{`kind`: `expect`, `quantity`: `q`, `reduce`: `mean`, `from`: 0.5, `to`: 0.8,"
                " `value`: 3, `atol`: 0}");
    run_history(1, TRANSIENT, "{`kind`: `conservation`, `from`: 0.5, `to`: 2}");
    PRINTS("ends at t = 1, and is to be judged up to t = 2");
}

Test(whole_histories, a_window_is_refused_where_no_rows_are_read) {
    run_history(2, TRANSIENT,
                "{`kind`: `expect`, `quantity`: `mass`, `max`: 9, `from`: 0.5},"
                "{`kind`: `error`, `field`: `pressure`, `max`: 9, `from`: 0.5},"
                "{`kind`: `positivity`, `field`: `pressure`, `to`: 0.5},"
                "{`kind`: `golden`, `atol`: 0, `from`: 0.5}");
    PRINTS("checks[0].from: it chooses rows of a history, and this check reads none");
    PRINTS("checks[1].from:");
    PRINTS("checks[2].to:");
    PRINTS("checks[3].from:");
}

Test(whole_histories, the_built_in_solver_has_windows_too) {
    write_vortex("case.json", "`eps`: 0.1, `n`: 8",
                 "{`kind`: `energy_budget`, `from`: 0.05}, {`kind`: `scheme_residual`, `from`: "
                 "0.05}, {`kind`: `positivity`, `from`: 0.05}");
    EXITS(0, "machgate run case.json");
    LACKS(contents("machgate-out/results.json"), "distance-initial-state");
}

#define GROWTH "{`kind`: `expect`, `quantity`: `energy`, `reduce`: `growth_rate`, "

Test(whole_histories, a_growth_rate_is_the_slope_of_the_logarithm_of_the_size) {
    RUN_SCRIPT(1, .energy = "k < 3 ? 1 : (-1)^k * 5 * exp(-2*t)",
               .checks = GROWTH "`from`: 0.3, `value`: -2, `atol`: 1e-12}," GROWTH
                                "`value`: -2, `atol`: 0.1}");
    STATUS(0, "passed");
    STATUS(1, "failed");
    RUN_SCRIPT(1, .energy = "t", .checks = GROWTH "`min`: 0}");
    PRINTS("energy is 0 at t = 0, and 0 has no logarithm");
    run_history(1, "t energy\n0 1.00\n0.5 1.00\n1 1.00\n", GROWTH "`value`: 0, `atol`: 1e-4}");
    PRINTS("inconclusive: the growth rate of energy over the run is 0, give or take 0.01,");
}

#define AGAINST_FILE "{`kind`: `error`, `quantity`: `energy`, `against`: {`file`: `old.csv`}, "
#define EVERY_ROW AGAINST_FILE "`norm`: `linf`, `max`: 1e-12"

Test(whole_histories, a_history_is_brought_to_the_times_of_a_file) {
    /* The names are those of the solver's own file, and a cubic is interpolated exactly. */
    put("old.csv", "time,E,F\n0,0,nan\n0.05,0.000125,1\n0.5,0.125,1\n0.95,0.857375,1\n1,1,1\n");
    RUN_SCRIPT(0, .energy = "t^3", .checks = EVERY_ROW "}," AGAINST_FILE "`max`: 1e-12}");
    RUN_SCRIPT(1, .energy = "t^3 + (k == 5)", .checks = EVERY_ROW "}," AGAINST_FILE "`max`: 0.1}");
    PRINTS("largest at a row of the reference, t = 0.5, where it is 1.125");
    STATUS(1, "passed");
    RUN_SCRIPT(1, .energy = "2*t^3", .checks = AGAINST_FILE "`max`: 0.1}");
    NEAR(measured(0, 0), 1.0, 1e-15);
}

Test(whole_histories, neither_a_history_nor_its_file_may_stop_short) {
    put("old.csv", "t,energy\n0,2\n0.5,1.5\n");
    RUN_SCRIPT(1, .checks = EVERY_ROW "}," EVERY_ROW ", `to`: 0.5}");
    PRINTS("has nothing for the history's row at t = 1");
    STATUS(1, "passed");
    write_shell_solver("printf 't energy\\n0 2\\n0.25 1.75\\n' > h", HISTORY_IN_H,
                       "`parameters`: {`n`: 1}, `checks`: [" EVERY_ROW "}," AGAINST_FILE
                       "`max`: 1}]");
    EXITS(1, "machgate run case.json");
    STATUS(0, "error");
    STATUS(1, "error");
    PRINTS("the reference has a row at t = 0.5, and the history goes only from t = 0 to 0.25");
}

Test(whole_histories, a_golden_holds_a_column_in_every_row) {
    static const char GOLDEN[] = "{`kind`: `golden`, `histories`: [`drag`], `atol`: 0}";
    static const char ROWS[] = "t drag lift\n0 1 0\n0.25 2 0\n0.5 3 0\n1 4 0\n";
    write_copier("0 1\n", ROWS, GOLDEN);
    EXITS(0, "machgate bless case.json --reason first");
    HAS(contents("case.golden/golden.json"), "\"format\": 3");
    run_history(0, ROWS, GOLDEN);
    static const char MOVED[] = "t drag\n0 1\n0.25 2.5\n0.5 5\n1 4\n";
    run_history(1, MOVED, GOLDEN);
    PRINTS("worst at t = 0.5: result 5, reference 3");
    PRINTS("it first differs at t = 0.25");
    run_history(0, MOVED, "{`kind`: `golden`, `histories`: [`drag`], `atol`: 0.6, `to`: 0.3}");
    run_history(1, "t drag\n0 1\n0.5 3\n1 4\n", GOLDEN);
    PRINTS("only the golden has a row at t = 0.25");
    run_history(1, ROWS, "{`kind`: `golden`, `histories`: [`lift`], `atol`: 0}");
    PRINTS("does not hold the history of lift; bless it again");

    /* A restart writes its last time again, and both of those rows are judged. */
    run_history(0, "t drag\n0 1\n0.25 2\n0.5 3\nt drag\n0.5 3\n1 4\n1 4\n", GOLDEN);
    run_history(1, "t drag\n0 1\n0.25 2\n0.5 9\n0.5 3\n1 4\n", GOLDEN);
    EXITS(0, "machgate bless case.json --reason again");
    PRINTS("the history of drag, with 5 rows to t = 1, moves by 6, at t = 0.5");
    EXITS(0, "machgate run case.json");
    run_history(1, ROWS, GOLDEN);
    PRINTS("worst at t = 0.5: result 3, reference 9");
    EXITS(1, "rm case.golden/1/drag.history.csv; machgate run case.json");
    STATUS(0, "error");
}
