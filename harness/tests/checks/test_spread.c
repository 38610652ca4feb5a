/* The check "spread". */
#include "harness/tests/support.h"

SANDBOXED(spread);

Test(spread, spread_compares_the_ends_of_a_sweep) {
    static const char SPREAD[] = "{`kind`: `spread`, `quantity`: `energy`, `rtol`: 0.02}";
    RUN_SCRIPT(0, "`n`: 4, `eps`: [0.01, 0.02, 0.005]", SPREAD, .energy = "-1 - eps");
    NEAR(measured(0, 0), 0.015 / 1.02, 1e-15);
    RUN_SCRIPT(1, "`n`: 4, `eps`: [0.01, 0.1]", SPREAD, .energy = "1 + eps");
}

static const char DECAY[] = "{`kind`: `energy_decay`}";

Test(spread, nothing_has_no_scale) {
    run_history(1, "t mass\n0 0\n1 0\n", "{`kind`: `conservation`}");
    STATUS(0, "error");
    PRINTS("there is no scale");
    run_history(1, "t energy\n0 0\n1 0\n", DECAY);
    PRINTS("an energy of 0 throughout");
    run_accepting("all_zero");
    RUN_SCRIPT(1, "`n`: [4, 8], `eps`: 1", "{`kind`: `spread`, `field`: `u`, `rtol`: 0.1}",
               .u = "0");
    PRINTS("is 0 in every run");
    run_accepting("all_zero");
}
