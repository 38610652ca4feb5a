/* What the checks "energy_budget" and "scheme_residual" need, and how they report a miss. */
#include "harness/tests/support.h"

SANDBOXED(audit_checks);

Test(audit_checks, the_audits_need_the_built_in_solver) {
    RUN_SCRIPT(1, .checks = "{`kind`: `energy_budget`}, {`kind`: `scheme_residual`}");
    STATUS(0, "error");
    STATUS(1, "error");
    PRINTS("needs the state after every step");
}

Test(audit_checks, the_audits_report_the_step_and_cell_of_a_miss) {
    write_vortex("case.json", "`eps`: 0.3, `n`: 8",
                 "{`kind`: `energy_budget`, `tolerance`: 1e-30}, {`kind`: `scheme_residual`, "
                 "`tolerance`: 1e-30}");
    EXITS(1, "machgate run case.json");
    PRINTS("0 passed, 2 failed");
    PRINTS("the residual of the mass balance is");
    PRINTS("; cell (");
}
