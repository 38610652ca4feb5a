/* A list of fields or of quantities makes one check for each. */
#include "harness/tests/support.h"

SANDBOXED(lists_of_subjects);

static void run_both_fields(int code, const char *checks) {
    write_script((Script){"`n`: [8, 16], `eps`: 0", checks, .rho = "sin(2*pi*x) + 1/n^2"});
    EXITS(code, "sed -i 's/\"exact\": {/&\"rho\": \"sin(2*pi*x)\", /' case.json;"
                "machgate run case.json");
}

Test(lists_of_subjects, each_field_is_judged_under_the_id_that_it_would_have_alone) {
    run_both_fields(1, "{`kind`: `convergence`, `field`: `u`, `order`: [1.9, 2.1]}");
    AUTO_FREE char *alone =
        copy_of(json_text(json_first(json_get(check_number_of(0), "measurements")), "id"));
    run_both_fields(1, "{`kind`: `convergence`, `field`: [`rho`, `u`], `order`: [1.9, 2.1]},"
                       "{`kind`: `error`, `name`: `small`, `field`: [`u`, `rho`], `max`: 0.1}");
    STATUS(0, "passed");
    STATUS(1, "failed");
    STATUS(2, "failed");
    STATUS(3, "passed");
    cr_assert_str_eq(json_text(json_first(json_get(check_number_of(1), "measurements")), "id"),
                     alone);
    cr_assert_str_eq(json_text(json_get(check_number_of(1), "keys"), "field"), "u");
    cr_assert_str_eq(json_text(check_number_of(3), "name"), "small rho");
}

Test(lists_of_subjects, quantities_may_be_listed_too) {
    RUN_SCRIPT(1, .checks = "{`kind`: `expect`, `quantity`: [`rho_min`, `energy`], `max`: 0.75}");
    STATUS(0, "passed");
    STATUS(1, "failed");
}

Test(lists_of_subjects, a_list_that_is_empty_or_repeats_itself_is_refused) {
    run_both_fields(2, "{`kind`: `error`, `field`: [], `max`: 1},"
                       "{`kind`: `error`, `field`: [`u`, `u`], `max`: 1},"
                       "{`kind`: `error`, `field`: [`u`, 3], `max`: 1},"
                       "{`kind`: `positivity`, `field`: [`u`]}");
    PRINTS("checks[0].field: expected at least one item");
    PRINTS("checks[1].field[1]: it is in the list twice");
    PRINTS("checks[2].field[1]: expected one of");
    PRINTS("checks[3].field: expected one of");
}
