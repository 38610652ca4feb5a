/* --check and --without scheme: what is solved, and that a part never passes for the whole. */
#include "harness/tests/support.h"

SANDBOXED(choosing_checks);

static const char TWO_RUNS[] = "`n`: [4, 8], `eps`: 0.1";
static const char CHECKS[] = "{`kind`: `positivity`, `name`: `coarse`, `where`: {`n`: 4}}, "
                             "{`kind`: `energy_decay`, `name`: `fine`, `where`: {`n`: 8}}";

Test(choosing_checks, check_solves_only_what_it_needs_and_says_so) {
    write_script((Script){.parameters = TWO_RUNS, .checks = CHECKS, .energy = "2 + t"});
    write_vortex("other.json", "`eps`: 0.1, `n`: 8", "{`kind`: `positivity`, `floor`: 2}");
    EXITS(0, "machgate run . --check oars");
    PRINTS("Only the checks with \"oars\" in their name were run");
    PRINTS("1 passed, 0 failed, 1 skipped");
    cr_assert_eq(json_count(json_get(first_case(), "runs")), 1);
    cr_assert(json_flag(first_case(), "partial"));
    HAS(json_text(first_case(), "command"), "--check oars");
    HAS(contents("machgate-out/junit.xml"), "<skipped message=\"not selected by --check");
    EXITS(0, "machgate list . --check oars");
    LACKS(printed(), "other");
    EXITS(1, "machgate run --rerun-failed");
    PRINTS("1 passed, 2 failed");
}

Test(choosing_checks, a_rerun_of_one_check_does_not_mend_another) {
    RUN_SCRIPT(1, .parameters = TWO_RUNS, .checks = CHECKS, .energy = "2 + t");
    EXITS(2, "machgate run --rerun-failed --check coarse");
    PRINTS("--check leaves out scripted › fine, which failed");
    EXITS(1, "machgate report machgate-out -o again");
    write_script((Script){.parameters = TWO_RUNS, .checks = CHECKS});
    EXITS(0, "machgate run --rerun-failed --check fine");
}

Test(choosing_checks, check_that_matches_nothing_is_refused) {
    RUN_SCRIPT(0, .parameters = TWO_RUNS, .checks = CHECKS);
    EXITS(2, "machgate run case.json --check coarse --check fine");
    PRINTS("no check has \"coarse\" and \"fine\" in its name");
    PRINTS("the names are: coarse; fine");
    cr_assert_not(path_exists("machgate-out/junit.xml"));
    put("broken.json", "{\"checks\": 1");
    EXITS(2, "machgate run . --check coarse");
}

Test(choosing_checks, bless_with_check_still_judges_all_and_keeps_a_golden_whole) {
    static const char GOLDENS[] =
        "{`kind`: `golden`, `name`: `first`, `fields`: [`u`], `atol`: 0}, {`kind`: `golden`, "
        "`fields`: [`rho`], `atol`: 0}, {`kind`: `energy_decay`}";
    write_script((Script){.checks = GOLDENS, .energy = "2 + t"});
    EXITS(1, "machgate bless case.json --check first --reason why");
    write_script((Script){.checks = GOLDENS});
    EXITS(0, "machgate bless case.json --check first --reason why");
    EXITS(0, "machgate run case.json");
}

Test(choosing_checks, without_scheme_leaves_out_the_audit_and_all_that_is_pinned) {
    write_vortex("case.json", "`eps`: 0.1, `n`: 8",
                 "{`kind`: `energy_decay`}, {`kind`: `scheme_residual`, `tolerance`: 0}, "
                 "{`kind`: `energy_budget`}, {`kind`: `golden`, `peak_rtol`: 0}, "
                 "{`kind`: `expect`, `quantity`: `steps`, `value`: 0, `atol`: 0}, "
                 "{`kind`: `expect`, `quantity`: `steps`, `min`: 1}");
    EXITS(0, "machgate run case.json --without scheme");
    PRINTS("Left out by --without: scheme (4 checks).");
    PRINTS("2 passed, 0 failed, 4 skipped");
}
