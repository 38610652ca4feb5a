/* The key "where", which chooses the runs that a check judges. */
#include "harness/tests/support.h"

SANDBOXED(where);

static void write_misspelt_where(void) {
    write_script((Script){
        "`n`: [16, 128], `eps`: 1",
        "{`kind`: `energy_decay`, `where`: {`n`: [16, 182]}}, {`kind`: `golden`, `atol`: 0}"});
}

Test(where, a_value_in_where_that_selects_no_run_is_refused) {
    write_misspelt_where();
    EXITS(2, "machgate run case.json");
    PRINTS("case.json:5:");
    PRINTS("checks[0].where.n[1]: 182 selects no run");
    EXITS(0, "machgate validate case.json --strict --set n=16,182 && machgate validate case.json "
             "--strict --set n=182");
    EXITS(2, "machgate validate case.json --set n=16,32");
    RUN_SCRIPT(0, "`n`: [8, 16, 32], `eps`: [1, 2]",
               "{`kind`: `energy_decay`, `where`: {`n`: `8*eps`}}");
    cr_assert_eq(warning_count(), 0);
    HAS(contents("machgate-out/results.json"), "\"run\": \"n=16,eps=2\"");
    cr_assert_eq(json_count(json_get(check_number_of(0), "measurements")), 2);
}

Test(where, one_that_matches_no_run_is_refused) {
    RUN_SCRIPT(2, .checks = "{`kind`: `energy_decay`, `where`: {`n`: 9}}");
    PRINTS("checks[0].where.n: it matches no run");
}
