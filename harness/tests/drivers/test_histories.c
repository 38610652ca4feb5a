/* The history that another solver leaves, and what a check may claim from its rows. */
#include "harness/tests/support.h"

SANDBOXED(histories);

Test(histories, the_claim_says_which_states_were_seen) {
    run_history(0, "steps t rho_min energy\n0 0 1 2\n5000 1 1 1\n",
                "{`kind`: `positivity`}, {`kind`: `energy_decay`}");
    LACKS(contents("machgate-out/results.json"), "every step");
    LACKS(contents("machgate-out/results.json"), "any step");
    for (int i = 0; i < 2; i++) {
        HAS(json_text(check_number_of(i), "claim"),
            "were seen: 2, from t = 0, of steps 0 to 5000, with gaps of up to 5000 steps");
    }
    run_history(0, "steps t rho_min\n0 0 1\n1 1 1\n", "{`kind`: `positivity`}");
    LACKS(json_text(check_number_of(0), "claim"), "were seen");
}

static const char DECAY[] = "{`kind`: `energy_decay`}";

Test(histories, a_history_that_starts_late_is_an_error) {
    static const char *const LATE[] = {
        "steps t energy\n500 0.5 2\n1000 1 1\n", "t energy\n0.5 2\n0.75 2\n1 1\n",
        "t dt energy\n0.25 0.001 2\n0.5 0.001 2\n1 0.001 1\n", "steps t energy\n0 0.3 2\n1 1 1\n",
        "steps t energy\n1 0.6 2\n5000 1 1\n"};
    for (size_t i = 0; i < COUNT(LATE); i++) {
        run_history(1, LATE[i], DECAY);
        STATUS(0, "error");
        PRINTS("the history starts at t = ");
    }
    run_history(0, "steps t energy\n1 0.5 2\n2 1 1\n", DECAY);
    cr_assert_eq(warning_count(), 0);
    run_history(0, "steps t energy\n10 0.01 2\n1000 1 1\n", DECAY);
    PRINTS("the history starts after the first step");
    run_history(0, "steps t energy\n500 0 2\n501 1 1\n", DECAY);
    PRINTS("the history starts after the first step");
}

Test(histories, a_time_may_repeat_and_every_row_is_still_judged) {
    run_history(0, "t energy\n0 3\n0.5 2.5\n0.5 2.4\n1 2\n", DECAY);
    run_history(1, "t energy\n0 3\n0.5 2.5\n0.5 2.6\n1 2\n", DECAY);
    STATUS(0, "failed");
    run_history(0, "t energy\n0 3\n0.25 2.7\n0.5 2.5\n0.75 2.2\n0.5 2.5\n0.75 2.2\n1 2\n", DECAY);
    run_history(1, "t energy\n0 3\n0.25 2.7\n0.5 2.5\n0.75 2.2\n0.5 2.8\n0.75 2.2\n1 2\n", DECAY);
    STATUS(0, "failed");
    run_history(1, "t energy\n0 5\n0.25 1\n0.5 0.9\n0.25 4.9\n1 4.7\n", DECAY);
    STATUS(0, "failed");
    run_history(1, "t energy\n0 1\n0.5 0.1\n0.4999999 0.99\n1 0.9\n", DECAY);
    STATUS(0, "failed");
    run_history(1, "t energy\n0 3\n0.25 2.7\n0.5 2.5\n0.75 9\n0.5 2.5\n0.75 2.2\n1 2\n", DECAY);
    STATUS(0, "failed");
}

Test(histories, a_row_is_called_a_step_only_if_it_is_known_to_be_one) {
    run_history(1, "t energy\n0 1\n0.5 2\n1 1\n", DECAY);
    PRINTS("first missed at row 2, t = 0.5");
    LACKS(contents("machgate-out/results.json"), "step");
    run_history(1, "steps t energy\n0 0 1\n500 0.5 2\n1000 1 1\n", DECAY);
    PRINTS("first missed at step 500, t = 0.5");
    HAS(contents("machgate-out/results.json"), "\"step\":500");
}

Test(histories, a_history_of_only_the_last_steps_or_a_missing_output_is_an_error) {
    RUN_SCRIPT(1, .checks = "{`kind`: `energy_decay`}", .then = "sed -i 2,9d stats.txt");
    PRINTS("the history starts at t = 0.8");
    RUN_SCRIPT(0, .checks = "{`kind`: `energy_decay`}", .then = "sed -i 2d stats.txt");
    RUN_SCRIPT(1, .checks = "{`kind`: `positivity`}", .time = "`end`: 1, `outputs`: [0.5]");
    PRINTS("cannot be the output for t = 0.5");
}
