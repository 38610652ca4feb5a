/* A baseline that lacks the data for a comparison says so, if the case may have changed. */
#include "harness/tests/support.h"

SANDBOXED(baseline_gaps);

Test(baseline_gaps, a_number_that_was_not_recorded_is_unknown_only_if_the_case_was_edited) {
    static const char RUN[] = "machgate run case.json --out new --baseline old.json";
    RUN_SCRIPT(0, .checks = "{`kind`: `error`, `field`: `u`, `max`: 1}");
    EXITS(0, "sed '/\"numbers\"/s/\"max\"/\"most\"/' machgate-out/results.json > old.json; %s",
          RUN);
    PRINTS("nothing moved, no bound loosened");
    EXITS(0, "echo >> case.json; %s", RUN);
    PRINTS("nothing moved; 1 case changed, but the results do not record how");
}
