/* --fail-fast finds the cause that a full run finds, and says nothing of the cases that it spares.
 */
#include "harness/tests/support.h"
#include "harness/tests/support/planted_bugs.h"

SANDBOXED(fail_fast);

Test(fail_fast, after_a_symptom_it_runs_the_case_that_names_the_cause_and_no_more) {
    static const char BOUND[] = "{`kind`: `expect`, `field`: `u`, `norm`: `max`, `max`: 1}";
    write_planted_case(
        (PlantedCase){.path = "cheap.json", .bug = "euler", .grids = "4", .checks = BOUND});
    write_planted_case(
        (PlantedCase){.path = "idle.json", .bug = "euler", .grids = "5, 6", .checks = BOUND});
    write_planted_case((PlantedCase){.path = "study.json", .bug = "euler"});
    write_planted_case((PlantedCase){.path = "vast.json", .bug = "euler", .grids = "12, 24, 48"});
    EXITS(1, "machgate run . --fail-fast -j 1" AMPLE_TIME);
    cr_assert_str_eq(json_text(finding_at(0), "stage"), "time stepping", "%s", printed());
    PRINTS("0 passed, 2 failed, 2 skipped");
    LACKS(printed(), "idle");
    LACKS(printed(), "vast");
    EXITS(1, "machgate report machgate-out --out again --verbose");
    PRINTS("idle (0 of 1 checks)");
    EXITS(1, "machgate run . --fail-fast -j 1 --no-diagnosis");
    PRINTS("0 passed, 1 failed, 3 skipped");
}
