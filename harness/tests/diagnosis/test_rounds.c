/* What is kept from one round of extra solves to the next is never taken for something else. */
#include "harness/data/model/dataset.h"
#include "harness/tests/support.h"
#include "harness/tests/support/planted_bugs.h"

SANDBOXED(rounds);

#define CONVERGES "{`kind`: `convergence`, `field`: `u`, `over`: `n`, `order`: [1.8, 2.3]"

static char *checks_without_diagnoses(void) {
    AUTO_JSON cJSON *checks = cJSON_Duplicate(json_get(first_case(), "checks"), true);
    for (cJSON *check = checks->child; check != NULL; check = check->next) {
        cJSON_DeleteItemFromObject(check, "diagnosis");
    }
    return json_line(checks);
}

Test(rounds, every_check_keeps_its_own_verdict_and_figures) {
    RUN_PLANTED(1, .bug = "euler",
                .checks = "{`kind`: `error`, `field`: `u`, `max`: 1}, " CONVERGES "}, "
                          "{`kind`: `error`, `field`: `u`, `max`: 1e-9}");
    cr_assert_gt(extra_run_count(), 2);
    AUTO_FREE char *after_rounds = checks_without_diagnoses();
    EXITS(1, "machgate run case.json --no-diagnosis");
    AUTO_FREE char *at_once = checks_without_diagnoses();
    cr_assert_str_eq(after_rounds, at_once);
}

/* The first check sees nothing of the wall, and has no diagnosis that would end the search. */
Test(rounds, the_error_in_one_region_is_not_taken_for_that_in_another) {
    RUN_PLANTED(1, .bug = "wall",
                .checks =
                    "{`kind`: `error`, `field`: `u`, `region`: `y < 0.2`, `max`: 1e-9}, " CONVERGES
                    "}");
    cr_assert_str_eq(json_text(json_get(check_number_of(1), "diagnosis"), "places"),
                     "at the boundary at high y");
}

Test(rounds, a_memo_that_points_into_a_dataset_goes_when_that_is_unloaded) {
    AUTO(dataset_free) Dataset dataset = {0};
    const double *inside = TAKE(&dataset.arena, double, 1);
    dataset_remember_view(&dataset, "view", &inside, sizeof inside, sizeof *inside);
    dataset_remember(&dataset, "number", &(double){2.0}, sizeof(double));
    cr_assert_not_null(dataset_recall(&dataset, "view"));
    dataset_unload(&dataset);
    cr_assert_null(dataset_recall(&dataset, "view"));
    cr_assert_eq(*(const double *)dataset_recall(&dataset, "number"), 2.0);
}
