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

Test(audit_checks, a_budget_that_rounding_spoils_fails_and_says_so) {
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
