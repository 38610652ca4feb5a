/* The check "conservation". */
#include "harness/tests/support.h"

SANDBOXED(conservation);

Test(conservation, a_drift_fails) {
    write_script((Script){.checks = "{`kind`: `conservation`}", .energy = "1 + (k > 6) * 1e-12"});
    EXITS(1, "sed -i 's/\"energy\": /\"mass\": /' case.json; machgate run case.json");
    PRINTS("the relative drift of mass is 1e-12");
    PRINTS("row 8");
}
