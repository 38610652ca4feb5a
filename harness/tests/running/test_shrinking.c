/* The search for the simplest drawn problem that still fails. */
#include "harness/tests/support.h"

SANDBOXED(shrinking);

Test(shrinking, a_failure_is_shrunk_to_what_it_needs_and_its_command_repeats_only_that) {
    write_drawn_case(FOUR_DRAWN, "`draws`: 40,", "n > 64 && a < 0.01 && side != \"periodic\"", "");
    EXITS(1, "machgate run case.json");
    const cJSON *smallest = json_get(first_case(), "smallest");
    const cJSON *values = json_get(smallest, "parameters");
    AUTO_FREE char *needs = json_line(json_get(smallest, "needs"));
    cr_assert_str_eq(needs, "[\"a\", \"n\", \"side\"]");
    NEAR(json_number(values, "n"), 65.0, 0.0);
    NEAR(json_number(values, "b"), 1.0, 0.0);
    NEAR(json_number(values, "a"), 0.0097, 0.0003); /* shrinking stops at 1/512 of ten decades */
    PRINTS("n = 65, side = wall, no slip.");
    EXITS(1, "%s", json_text(first_case(), "command"));
    cr_assert_eq(json_count(json_get(first_case(), "runs")), 1);
    cr_assert_null(json_get(first_case(), "smallest"));
    EXITS(0, "machgate run case.json --simplest");
    EXITS(1, "test -e machgate-out/machgate-runs/shrinking");
}

Test(shrinking, shrinking_ends_whatever_the_ranges_and_the_fault) {
    static const char *const RANGES[] = {
        "{`one_of`: [0, {`between`: [-1, 1], `simplest`: 0.5}]}",
        "{`one_of`: [{`between`: [0, 1]}, {`between`: [1, 0]}, 0.5]}",
        "{`one_of`: [{`whole_between`: [0, 9], `simplest`: 4}, {`log_between`: [9, 1e-9]}], "
        "`simplest`: 0}"};
    static const char *const FAULTS[] = {"a != 0", "a != 0 && sin(1000*a) < 0.5"};
    for (size_t i = 0; i < COUNT(RANGES) * COUNT(FAULTS); i++) {
        AUTO_FREE char *parameters = formatted("`n`: 1, `side`: 1, `a`: %s", RANGES[i / 2]);
        write_drawn_case(parameters, "`draws`: 5,", FAULTS[i % 2], "");
        EXITS(1, "machgate run case.json");
        const size_t trials = json_size(json_get(first_case(), "smallest"), "trials");
        cr_assert(trials >= 2 && trials < 60, "%zu: %zu trials", i, trials);
    }
}

Test(shrinking, a_sweep_stays_whole_in_the_smallest_problem) {
    write_script((Script){.parameters = "`n`: [8, 16], `eps`: {`between`: [0, 1]}",
                          .u = "sin(2*pi*x) + (eps > 0.5 ? 1 : 1/n)",
                          .checks = "{`kind`: `convergence`, `field`: `u`, `order`: [0.9, 1.1]}"});
    EXITS(1, "machgate run case.json --draws 5");
    NEAR(json_number(json_get(json_get(first_case(), "smallest"), "parameters"), "eps"), 0.501,
         0.001);
    EXITS(1, "%s", json_text(first_case(), "command"));
    cr_assert_eq(json_count(json_get(first_case(), "runs")), 2);
}

Test(shrinking, a_crash_is_shrunk_too) {
    write_script((Script){.parameters = "`n`: {`whole_between`: [2, 40]}, `eps`: 1",
                          .then = "test $n -lt 17",
                          .checks = "{`kind`: `energy_decay`}"});
    EXITS(1, "machgate run case.json --draws 5");
    PRINTS("The smallest example found is the one with n = 17.");
}

Test(shrinking, a_solver_that_hangs_is_not_waited_for_in_every_draw) {
    write_script((Script){.parameters = "`n`: {`whole_between`: [2, 2]}, `eps`: 1",
                          .then = "sleep 100",
                          .checks = "{`kind`: `energy_decay`}"});
    EXITS(1, "machgate run case.json --timeout 0.2 -j 1");
    STATUS(0, "error");
    cr_assert_eq(json_count(json_get(check_number_of(0), "measurements")), 3);
}

Test(shrinking, shrinking_passes_over_a_problem_that_hangs_or_that_another_check_refuses) {
    write_script((Script){
        .parameters = "`n`: {`whole_between`: [1, 40]}, `eps`: {`between`: [0, 1]}",
        .energy = "2 + t",
        .then = "test $n != 1 || sleep 1000",
        .checks = "{`kind`: `energy_decay`}, {`kind`: `positivity`, `floor`: `1e-9/eps`}"});
    EXITS(1, "machgate run case.json --draws 2 --verbose");
    PRINTS("--simplest --set n=2 --set eps=0.00");
    EXITS(1, "%s", json_text(first_case(), "command"));
}
