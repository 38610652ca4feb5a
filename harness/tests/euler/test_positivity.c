/* The check "positivity". */
#include "harness/tests/support.h"

SANDBOXED(positivity);

static const char POSITIVE[] = "{`kind`: `positivity`}";

Test(positivity, one_negative_cell_fails_and_is_named) {
    RUN_SCRIPT(0, .checks = POSITIVE);
    RUN_SCRIPT(1, .checks = POSITIVE, .rho = "i == 2 ? -1e-9 : 1");
    STATUS(0, "failed");
    PRINTS("x = 0.3125");
}

Test(positivity, a_density_of_zero_between_outputs_fails) {
    RUN_SCRIPT(1, .checks = POSITIVE, .rho_min = "k == 3 ? 0 : 0.5");
    PRINTS("row 4");
    RUN_SCRIPT(0, .checks = "{`kind`: `positivity`, `states`: `outputs`}",
               .rho_min = "k == 3 ? 0 : 0.5");
}

Test(positivity, the_built_in_solver_names_the_cell_under_the_floor) {
    write_vortex("case.json", "`eps`: 1, `n`: 8", "{`kind`: `positivity`, `floor`: 0.99}");
    EXITS(1, "machgate run case.json");
    PRINTS("but must be above 0.99 (first missed at step ");
    PRINTS("; cell (");
}

Test(positivity, nan_density_fails) {
    RUN_SCRIPT(1, .checks = POSITIVE, .rho = "i == 2 ? \"NaN\" : 1");
    PRINTS("rho is NaN in the point at x = 0.3125");
    RUN_SCRIPT(1, .checks = POSITIVE, .rho_min = "k == 2 ? \"nan\" : 1");
}

static const char TWO_RUNS[] = "`parameters`: {`n`: [1, 2]},";

Test(positivity, positivity_of_a_scalar_claims_only_its_last_value) {
    put("s.sh", "echo q = -9.5; echo q = 1.5");
    write_case_with(TWO_RUNS, GIVEN_N SCALAR_Q, "`kind`: `positivity`, `quantity`: `q`");
    EXITS(0, "machgate run case.json");
    cr_assert_str_eq(json_text(check_number_of(0), "claim"), "The last value of q is above 0.");
}
