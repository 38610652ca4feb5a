/* Extra solves explain a failure, and change nothing else. */
#include "harness/tests/support.h"
#include "harness/tests/support/planted_bugs.h"

SANDBOXED(extra_solves);

/* All that a user may rely on: the verdicts, the warnings and the folders that are kept. */
static char *outcome(void) {
    const cJSON *check = check_number_of(0);
    AUTO_FREE char *measurements = json_line(json_get(check, "measurements"));
    const size_t runs = json_count(json_get(first_case(), "runs"));
    EXITS(0,
          "find machgate-out/machgate-runs -mindepth 2 -maxdepth 2 | sed 's|.*/[0-9]*-||' | sort");
    return formatted("%s %s %s, %zu runs, %zu warnings, %s", status_of(first_case()),
                     json_text(check, "message"), measurements, runs, warning_count(), printed());
}

Test(extra_solves, change_no_verdict_even_if_they_crash_or_warn) {
    write_planted_case((PlantedCase){.bug = "euler"});
    EXITS(1, "machgate run case.json --no-diagnosis");
    cr_assert_eq(extra_run_count(), 0);
    cr_assert_null(json_get(finding_at(0), "stage"));
    AUTO_FREE char *plain = outcome();
    static const char *const MISHAPS[] = {
        "", IF_EXTRA("kill -SEGV $$"),
        IF_EXTRA("awk -f solver.awk; sed -i '1i 1 2' u.txt; sed -i 's/^0.5/nan/' u.txt; exit")};
    for (size_t i = 0; i < COUNT(MISHAPS); i++) {
        EXITS(0, "rm -r machgate-out");
        RUN_PLANTED(1, .bug = "euler", .before = MISHAPS[i]);
        cr_assert_gt(extra_run_count(), 0);
        cr_assert_eq(json_flag(finding_at(0), "confirmed"), i == 0, "%s", printed());
        AUTO_FREE char *diagnosed = outcome();
        cr_assert_str_eq(diagnosed, plain);
    }
}

Test(extra_solves, leave_only_the_folders_of_the_runs_that_failed) {
    RUN_PLANTED(1, .bug = "euler", .parameters = ", `k`: [1, 2]",
                .checks = "{`kind`: `convergence`, `field`: `u`, `over`: `n`, `order`: [1.8, 2.3], "
                          "`where`: {`k`: 1}}, {`kind`: `error`, `field`: `u`, `max`: 1}");
    cr_assert_gt(extra_run_count(), 0);
    JSON_EACH(run, json_get(first_case(), "runs")) {
        const bool failed = strstr(json_text(run, "run"), "k=1") != NULL;
        cr_assert_eq(json_get(run, "folder") != NULL, failed, "%s", json_text(run, "run"));
    }
}

Test(extra_solves, one_that_hangs_is_ended_and_the_failure_stands) {
    write_planted_case(
        (PlantedCase){.bug = "euler", .before = "case $PWD in *frozen-t) sleep 100;; esac;"});
    EXITS(1, "machgate run case.json --timeout 3");
    STATUS(0, "failed");
    LACKS(printed(), "timed out");
    cr_assert_not(json_flag(finding_at(0), "confirmed"), "%s", printed());
}

Test(extra_solves, an_interruption_among_them_keeps_the_verdict) {
    write_planted_case(
        (PlantedCase){.bug = "euler", .before = IF_EXTRA("touch $HERE/began; sleep 100")});
    EXITS(1, "HERE=$PWD env machgate run case.json & while ! test -e began; do sleep 0.05; done; "
             "kill -TERM $!; wait $!");
    STATUS(0, "failed");
    HAS(json_text(check_number_of(0), "message"), "the order of the l2 error of u");
    EXITS(1, "ls machgate-out/machgate-runs/* | grep -e until -e frozen");
}

Test(extra_solves, fail_fast_waits_for_the_diagnosis) {
    write_planted_case((PlantedCase){.bug = "euler"});
    EXITS(1, "machgate run case.json --fail-fast" AMPLE_TIME);
    cr_assert_str_eq(json_text(finding_at(0), "stage"), "time stepping");
}

Test(extra_solves, none_follows_a_pass_or_an_expected_failure) {
    RUN_PLANTED(0, .bug = "none");
    cr_assert_eq(extra_run_count(), 0);
    RUN_PLANTED(0, .bug = "euler",
                .checks = "{`kind`: `convergence`, `field`: `u`, `order`: [1.8, 2.3], "
                          "`expect_failure`: `it is of first order`}");
    cr_assert_eq(extra_run_count(), 0);
}

Test(extra_solves, of_many_draws_only_one_is_diagnosed) {
    write_planted_case((PlantedCase){.bug = "start", .parameters = ", `unused`: {`one_of`: [1]}"});
    EXITS(1, "machgate run case.json --draws 3");
    cr_assert_gt(extra_run_count(), 0);
    JSON_EACH(run, json_get(first_case(), "extra_runs")) {
        HAS(json_text(run, "run"), "draw=1,");
    }
}

/* This bug takes every question, and the extra solves are so quick that time sets no limit. */
Test(extra_solves, update_at_most_five_times_as_many_cells_as_the_case) {
    RUN_PLANTED(1, .bug = "upwind", .hides_its_end = true);
    double updates = 0.0;
    JSON_EACH(run, json_get(first_case(), "extra_runs")) {
        updates += ends_with(json_text(run, "run"), "n=24") ? 8.0 : 1.0;
    }
    cr_assert(updates > 3.0 * 9.0 && updates <= 5.0 * 9.0, "%g", updates);
}
