/* Ways in which test harnesses have lied. */
#include "harness/formats/npy.h"
#include "harness/tests/support.h"

#include <signal.h>

SANDBOXED(lies);

static const char ERROR_BOUND[] = "{`kind`: `error`, `field`: `u`, `max`: 0.5}";
static const char ORDER[] = "{`kind`: `convergence`, `field`: `u`, `order`: [0.8, 1.2]}";
static const char GOLDEN[] = "{`kind`: `golden`, `atol`: 1e-12}";

Test(lies, one_nan_cell_among_exact_ones) {
    RUN_SCRIPT(1, .checks = ERROR_BOUND, .u = "i == 5 ? \"NaN\" : sin(2*pi*x)");
    PRINTS("u is NaN in the point at x = 0.6875");
    put("a.csv", "x,u\n1,1\n2,nan\n3,3\n");
    put("b.csv", "x,u\n1,1\n2,2\n3,3\n");
    EXITS(1, "machgate compare a.csv b.csv --atol 1e300");
    PRINTS("u: ");
    PRINTS("x = 2, line 3: result NaN");
}

Test(lies, nan_in_both_the_golden_and_the_result) {
    write_script((Script){.checks = GOLDEN});
    EXITS(0,
          "machgate bless case.json --reason first && sed -i '3s/,.*/,NaN/' case.golden/1/u.csv");
    EXITS(1, "machgate run case.json");
    PRINTS("NaN");
    RUN_SCRIPT(1, .checks = GOLDEN, .u = "i == 1 ? \"NaN\" : sin(2*pi*x) + 1/n");
    EXITS(1, "rm -r case.golden; machgate bless case.json --reason again");
    cr_assert_not(path_exists("case.golden"));
    put("a.csv", "x,u\n1,nan\n");
    EXITS(1, "machgate compare a.csv a.csv --atol 1");
}

Test(lies, an_error_that_collapses) {
    RUN_SCRIPT(1, "`n`: [8, 16], `eps`: 1", ORDER, .u = "sin(2*pi*x) + (n == 8 ? 1e-2 : 1e-9)");
    PRINTS("is 23.25,");
}

Test(lies, round_off_that_happens_to_halve) {
    RUN_SCRIPT(1, "`n`: [8, 16], `eps`: 1", ORDER, .u = "sin(2*pi*x) + 2.4e-15/n");
    STATUS(0, "failed");
    PRINTS("inconclusive");
}

Test(lies, an_error_that_ends_at_exactly_zero) {
    RUN_SCRIPT(1, "`n`: [8, 16, 32], `eps`: 1", ORDER, .u = "sin(2*pi*x) + (n < 32) * 0.08/n");
    PRINTS("the band does not allow it to reach round-off");
}

Test(lies, round_off_that_the_band_allows_is_left_out) {
    RUN_SCRIPT(0, "`n`: [8, 16, 32], `eps`: 1",
               "{`kind`: `convergence`, `field`: `u`, `pairs`: 2, `order`: [9, 11]}",
               .u = "sin(2*pi*x) + 1e-6 * (8/n)^10");
    cr_assert_eq(json_count(json_get(check_number_of(0), "measurements")), 1);
}

Test(lies, an_error_that_rises_out_of_round_off) {
    RUN_SCRIPT(1, "`n`: [8, 16], `eps`: 1", ORDER, .u = "sin(2*pi*x) + (n > 8) * 1e-3");
    PRINTS("rises out of round-off");
}

Test(lies, checks_after_a_failure_are_judged_and_every_report_agrees) {
    RUN_SCRIPT(1, .checks = "{`kind`: `error`, `field`: `u`, `max`: 0.01}, {`kind`: "
                            "`energy_decay`}, {`kind`: `positivity`}");
    cr_assert(ends_with(printed(), "\n2 passed, 1 failed\n"), "%s", printed());
    LACKS(printed(), "\033");
    HAS(contents("machgate-out/junit.xml"), "tests=\"3\" failures=\"1\" errors=\"0\"");
    HAS(contents("machgate-out/index.html"), "<h1>FAILED</h1>");
    HAS(contents("machgate-out/summary.md"), "machgate: FAILED");
    cr_assert_eq(json_size(json_get(results_in("machgate-out"), "summary"), "failed"), 1);
}

Test(lies, silence_beside_yesterdays_output) {
    RUN_SCRIPT(0, .checks = ERROR_BOUND, .then = "cp result.txt stats.txt \"$(dirname \"$0\")\"");
    put("solver.sh", "exit 0");
    EXITS(1, "cp result.txt stats.txt machgate-out/; machgate run case.json");
    STATUS(0, "error");
    PRINTS("the output for t = 1 is missing");
}

Test(lies, right_output_and_then_a_signal) {
    RUN_SCRIPT(1, .checks = ERROR_BOUND, .then = "echo last words; kill -SEGV $$");
    STATUS(0, "error");
    PRINTS("died of signal 11");
    PRINTS("last words");
    EXITS(0, "test -s machgate-out/machgate-runs/*/*/result.txt");
}

Test(lies, no_golden_yet) {
    RUN_SCRIPT(1, .checks = GOLDEN);
    STATUS(0, "error");
    PRINTS("machgate bless case.json --reason");
    cr_assert_not(path_exists("case.golden"));
}

Test(lies, blessing_a_run_that_stopped_half_way) {
    write_script((Script){.checks = GOLDEN});
    EXITS(0, "machgate bless case.json --reason first && cp -r case.golden before");
    write_script((Script){
        .checks = GOLDEN, .u = "7", .then = "head -6 stats.txt > half; mv half stats.txt"});
    EXITS(1, "machgate bless case.json --reason second");
    PRINTS("the history ends at t = 0.4");
    EXITS(0, "diff -r before case.golden");
}

Test(lies, a_missing_column) {
    put("result.csv", "x,u\n1,1\n");
    put("reference.csv", "x,u,pressure\n1,1,2\n");
    EXITS(1, "machgate compare result.csv reference.csv");
    PRINTS("no column \"pressure\"");
    write_script((Script){.checks = GOLDEN});
    EXITS(0, "machgate bless case.json --reason first");
    RUN_SCRIPT(1, .checks = GOLDEN, .then = DROP_RHO);
    PRINTS("rho is missing");
}

Test(lies, ninety_of_a_hundred_rows) {
    EXITS(1, "for n in 90 100; do { echo x u; seq $n | sed 's/$/ 1/'; } > $n.txt; done; machgate "
             "compare 90.txt 100.txt");
    PRINTS("90 rows, and the reference has 100");
    write_script((Script){"`n`: 100, `eps`: 1", .checks = GOLDEN});
    EXITS(0, "machgate bless case.json --reason first");
    RUN_SCRIPT(1, "`n`: 100, `eps`: 1", GOLDEN,
               .then = "head -91 result.txt > less; mv less result.txt");
    PRINTS("90 points, and in the golden it has 100");
}

static void compare_pair(int code, const char *result, const char *reference,
                         const char *tolerance) {
    put("result.csv", "x,u\n0,%s\n", result);
    put("reference.csv", "x,u\n0,%s\n", reference);
    EXITS(code, "machgate compare result.csv reference.csv %s", tolerance);
}

Test(lies, a_negative_reference) {
    compare_pair(1, "-500", "-5", "--rtol 1e-6");
    compare_pair(0, "-5.000001", "-5", "--rtol 1e-6");
}

Test(lies, rtol_alone_at_zero) {
    compare_pair(1, "1e-18", "0", "--rtol 1e-6");
    PRINTS("add atol or peak_rtol");
}

Test(lies, no_tolerance_that_was_not_asked_for) {
    compare_pair(1, "1000000.001", "1e6", "--atol 1e-12");
    compare_pair(1, "1.0000000000000002", "1", "");
    compare_pair(0, "1000000.001", "1e6", "--peak-rtol 1e-8");
}

Test(lies, a_hang_with_children) {
    write_script((Script){.checks = ERROR_BOUND,
                          .then = "here=$(dirname \"$0\"); sleep 600 & echo $! > \"$here/child\"; "
                                  "setsid sleep 600 & echo $! > \"$here/escaped\"\n"
                                  "echo $$ > \"$here/solver\"; trap '' TERM; sleep 600"});
    EXITS(1, "machgate run case.json --timeout 1.5");
    STATUS(0, "error");
    PRINTS("timed out after 1.5 s");
    static const char *const NAMES[] = {"child", "escaped", "solver"};
    for (size_t i = 0; i < COUNT(NAMES); i++) {
        cr_assert_neq(kill((pid_t)strtol(contents(NAMES[i]), NULL, 10), 0), 0,
                      "the %s is still there", NAMES[i]);
    }
}

Test(lies, bytes_that_are_not_text) {
    RUN_SCRIPT(0, .checks = ERROR_BOUND, .then = "printf '\\377\\376\\033[31m\\000]]>'");
    RUN_SCRIPT(1, .checks = ERROR_BOUND,
               .then = "printf '\\377\\376\\033[31m\\000]]>\\357\\277\\277'; exit 3");
    PRINTS("\\xff\\xfe\\x1b[31m\\x00]]>");
    EXITS(0, "xmllint --noout machgate-out/junit.xml");
}

Test(lies, runs_at_once_have_their_own_folders) {
    write_script((Script){"`n`: [8, 16, 32, 64], `eps`: 1",
                          "{`kind`: `error`, `field`: `u`, `value`: `1/n`, `rtol`: 1e-9}",
                          .then = "sleep 0.2"});
    EXITS(0, "machgate run case.json -j 4");
}

Test(lies, a_label_or_a_name_that_matches_nothing) {
    RUN_SCRIPT(0, .checks = ERROR_BOUND, .more = "`labels`: [`convergence`],");
    EXITS(2, "machgate run case.json -L converge");
    PRINTS("the labels are: convergence, error");
    cr_assert_not(path_exists("machgate-out/junit.xml"), "the old green report still stands");
    EXITS(2, "machgate run case.json -k nothing");
    PRINTS("the names are: scripted");
}

Test(lies, a_solver_that_copies_its_input) {
    EXITS(1,
          "sed 's|^{|{\"solver\": {\"command\": [\"sh\", \"-c\", \"cp input/*.npy .\"]},|' "
          "'%s/suites/gate/moving_vortex.json' > case.json;"
          "machgate run case.json",
          MACHGATE_ROOT);
    PRINTS("the output is the input");
    EXITS(1,
          "sed -i '1s/^{/{\"accept\": \"unchanged_output\", /' case.json; machgate run case.json");
    STATUS(0, "failed");
    STATUS(1, "failed");
    STATUS(2, "failed");
}

Test(lies, a_where_that_matches_no_run) {
    RUN_SCRIPT(2, .checks = "{`kind`: `energy_decay`, `where`: {`n`: 9}}");
    PRINTS("checks[0].where.n: it matches no run");
}

Test(lies, nan_or_no_order_is_not_an_expected_failure) {
    static const char EXPECTED[] = "{`kind`: `convergence`, `field`: `u`, `over`: `n`, `order`: "
                                   "[1.8, 2.2], `expect_failure`: `it is first order`}";
    RUN_SCRIPT(0, "`n`: [8, 16], `eps`: 1", EXPECTED);
    PRINTS("1 as expected failure");
    RUN_SCRIPT(1, "`n`: [8, 16], `eps`: 1", EXPECTED, .u = "\"NaN\"");
    RUN_SCRIPT(1, "`n`: [8, 16], `eps`: 1", EXPECTED, .u = "sin(2*pi*x)");
    RUN_SCRIPT(1, "`n`: [8, 16], `eps`: [1, 2]", EXPECTED, .u = "sin(2*pi*x) + 1/n^eps");
    PRINTS("it was expected to fail, and did not: eps=2");
}

Test(lies, a_reference_that_is_nan_or_zero) {
    write_script((Script){.checks = "{`kind`: `error`, `field`: `u`, `relative`: true, `min`: 0}"});
    EXITS(1, "sed 's/sin(2\\*pi\\*x)/max(0, sqrt(x - 0.5))/' case.json > nan.json; machgate run "
             "nan.json");
    PRINTS("the reference for u is NaN");
    EXITS(1, "sed 's/sin(2\\*pi\\*x)/0/' case.json > zero.json; machgate run zero.json");
    PRINTS("the reference's norm is 0");
}

Test(lies, a_first_row_that_is_broken_or_nan_is_not_a_title) {
    static const char *const ROWS[] = {"0.1 -nan(0x8000000000000)", "0.1 -1.#IND00", "0.1-100.0"};
    for (size_t i = 0; i < 2 * COUNT(ROWS); i++) {
        put("a.txt", "%s%s\n0.2 0.2\n", i % 2 ? "x u\n" : "", ROWS[i / 2]);
        cr_assert_neq(shell("machgate compare a.txt a.txt"), 0, "%s", printed());
    }
}

Test(lies, columns_that_only_look_alike) {
    put("a.csv", "time,T\n0,300.0002\n1,400\n");
    put("b.csv", "time,T\n0,300\n1,400\n");
    EXITS(1, "machgate compare a.csv b.csv --atol 1e-12");
    put("a.csv", "x,u\n0,1\n");
    put("b.csv", "x,u,U\n0,1,1\n");
    EXITS(1, "machgate compare a.csv b.csv");
    put("a.csv", "p q\nm s\n1 2\n");
    put("b.csv", "q p\nm s\n1 2\n");
    EXITS(1, "machgate compare a.csv b.csv");
}

Test(lies, rows_from_another_part_of_the_domain) {
    RUN_SCRIPT(0, .checks = ERROR_BOUND, .more = "`grid`: {`x`: {`range`: [0, 1], `cells`: 8}},");
    RUN_SCRIPT(1, .checks = ERROR_BOUND, .more = "`grid`: {`x`: {`range`: [0, 2], `cells`: 8}},");
    PRINTS("result.txt:3: the rows do not fit the case's grid");
}

Test(lies, a_history_of_only_the_last_steps_or_a_missing_output) {
    RUN_SCRIPT(1, .checks = "{`kind`: `energy_decay`}", .then = "sed -i 2,9d stats.txt");
    PRINTS("the history starts at t = 0.8");
    RUN_SCRIPT(0, .checks = "{`kind`: `energy_decay`}", .then = "sed -i 2d stats.txt");
    RUN_SCRIPT(1, .checks = "{`kind`: `positivity`}", .time = "`end`: 1, `outputs`: [0.5]");
    PRINTS("the output for t = 0.5 is missing");
}

Test(lies, numpy_entries_that_no_norm_would_see) {
    static const char CASE[] =
        "{`solver`: {`command`: [`sh`, `-c`, `cp {case_dir}/*.npy .`]}, `time`: {`end`: 1},"
        "`grid`: {`x`: {`range`: [0, 1], `cells`: 2, `boundary`: `%s`}}, `checks`: [{`kind`: "
        "`expect`, `field`: `%s`, `max`: 1e9}]}";
    Error error;
    cr_assert(
        npy_write("u.npy", &(Array){1, {3, 1, 1}, 3, (double[]){0.0, 0.0, 9.0}}, &error) &&
        npy_write("rho.npy", &(Array){1, {2, 1, 1}, 2, (double[]){1.0, 2.0}}, &error) &&
        npy_write("rho_deviation.npy", &(Array){1, {2, 1, 1}, 2, (double[]){0.0, 0.0}}, &error));
    static const char *const TRIALS[][3] = {{"periodic", "u", "must repeat"},
                                            {"wall", "divergence", "hide a leak"},
                                            {"wall", "rho_deviation", "contradicts rho"}};
    for (size_t i = 0; i < COUNT(TRIALS); i++) {
        put_json("case.json", CASE, TRIALS[i][0], TRIALS[i][1]);
        EXITS(1, "machgate run case.json");
        PRINTS(TRIALS[i][2]);
    }
}

Test(lies, an_empty_region) {
    RUN_SCRIPT(1, .checks = "{`kind`: `error`, `field`: `u`, `region`: `x > 2`, `max`: 1}");
    PRINTS("no point of u is in the region");
}

Test(lies, a_budget_that_rounding_spoils_fails_and_says_so) {
    put_json("case.json",
             "{`parameters`: {`eps`: 0, `gamma`: 1.4, `dt`: 1e9}, "
             "`grid`: {`x`: {`range`: [0, 1], `cells`: 17, `boundary`: `wall`}}, "
             "`initial`: {`rho`: 1, `u`: `sin(2*pi*x) + 0.3*x`}, "
             "`time`: {`end`: `dt`, `dt`: `dt`}, `checks`: [{`kind`: `energy_budget`}]}");
    EXITS(1, "machgate run case.json");
    PRINTS("the rounding of the fluxes can be the cause");
    cr_assert_gt(measured(0, 0), 1e-9);
    EXITS(0, "machgate run case.json --set dt=1");
}
