/* The check "energy_decay". */
#include "harness/tests/support.h"

SANDBOXED(energy_decay);

static const char DECAY[] = "{`kind`: `energy_decay`}";

Test(energy_decay, falling_energy_passes_and_says_whose_it_is) {
    RUN_SCRIPT(0, .checks = DECAY);
    HAS(json_text(check_number_of(0), "message"), "as the solver reported it");
}

Test(energy_decay, energy_that_rises_for_one_step_fails_at_that_step) {
    RUN_SCRIPT(1, .checks = DECAY, .energy = "k == 4 ? 1.7 + 1e-9 : 2 - t");
    STATUS(0, "failed");
    PRINTS("row 5, t = 0.4");
    PRINTS("at most 1e-13");
    PRINTS("repeat: machgate run case.json");
    NEAR(measured(0, 0), 5e-10, 1e-15);
}

Test(energy_decay, energy_that_creeps_up_under_the_tolerance_each_step_fails) {
    RUN_SCRIPT(1, .checks = DECAY, .energy = "1 + k * 5e-14");
    STATUS(0, "failed");
}

Test(energy_decay, nan_energy_fails) {
    RUN_SCRIPT(1, .checks = DECAY, .energy = "k == 6 ? \"NaN\" : 2 - t");
    PRINTS("E is NaN in row 7");
}
