/* The check "spread". */
#include "harness/tests/support.h"

SANDBOXED(spread);

Test(spread, spread_compares_the_ends_of_a_sweep) {
    static const char SPREAD[] = "{`kind`: `spread`, `quantity`: `energy`, `rtol`: 0.02}";
    RUN_SCRIPT(0, "`n`: 4, `eps`: [0.01, 0.02, 0.005]", SPREAD, .energy = "-1 - eps");
    NEAR(measured(0, 0), 0.015 / 1.02, 1e-15);
    RUN_SCRIPT(1, "`n`: 4, `eps`: [0.01, 0.1]", SPREAD, .energy = "1 + eps");
}

Test(spread, atol_adds_to_rtol) {
#define OF_ENERGY "{`kind`: `spread`, `quantity`: `energy`, "
    RUN_SCRIPT(1, "`n`: 4, `eps`: [0, 0.25]",
               OF_ENERGY "`atol`: 0.3}," OF_ENERGY "`atol`: 0.2}," OF_ENERGY
                         "`atol`: 0.2, `rtol`: 0.3}",
               .energy = "eps");
    STATUS(0, "passed");
    STATUS(1, "failed");
    STATUS(2, "passed");
    NEAR(measured(1, 0), 0.25, 0.0);
    RUN_SCRIPT(1, "`n`: 4, `eps`: [0, 0.25]", OF_ENERGY "`atol`: 1e-9}", .energy = "\"1.00000\"");
    PRINTS("inconclusive: the spread of energy");
    RUN_SCRIPT(2, "`n`: 4, `eps`: [0, 0.25]", "{`kind`: `spread`, `quantity`: `energy`}");
    PRINTS("give \"rtol\", \"atol\" or both");
}

Test(spread, a_failure_names_the_odd_one_out_and_when_it_first_differs) {
    RUN_SCRIPT(1, "`n`: [2, 4, 8], `eps`: 0", OF_ENERGY "`rtol`: 1e-9}",
               .energy = "1 + (n == 2 && k >= 3)");
    PRINTS("the odd one out is n=2");
    PRINTS("its energy first differs in the history at t = 0.3");
    write_shell_solver(
        "printf 't x u\\n1 0 1\\n2 0 %s\\n3 0 %s\\n' $(($1/4 + 1)) $(($1/4 + 1)) > r",
        "`result`: {`file`: `r`, `time`: `t`}",
        "`parameters`: {`n`: [1, 4, 2]}, `time`: {`end`: 3, `outputs`: [1, 2]},"
        " `checks`: [{`kind`: `spread`, `field`: `u`, `atol`: 0.1}]");
    EXITS(1, "machgate run case.json");
    PRINTS("the odd one out is n=4");
    PRINTS("it first differs in the output at t = 2, and agrees at t = 1");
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
