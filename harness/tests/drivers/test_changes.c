/* A solve's changes are plain data, which reach the worker whole. */
#include "harness/drivers/driver.h"
#include "harness/tests/support.h"

static const Changes EVERYTHING = {
    .name = "other",
    .phrase = "the other run",
    .driver = "rusanov",
    .settings = {{{"a", 1}, {"b", 2}, {"c", 3}, {"d", 4}, {"e", 5}, {"f", 6}, {"g", 7}, {"h", 8}}},
    .parameters = {{{"eps", 0x1.123456789abcdp-900}}},
    .replays_steps = true,
    .linear_solver = "fft",
    .restart_time = 0.1 + 0.2,
    .threads = 3,
    .transformed = true,
    .transform = {
        .target = {1, 2, 0},
        .mirrored = {false, true, false},
        .shift = {0, 0, 5},
        .offset = {0.0, 0.1 + 0.2, 0.5},
        .scales = {[UNIT_LENGTH] = 0x1p-30, [UNIT_MASS] = 1.0 / 3.0, [UNIT_AMOUNT] = 10}}};

Test(changes, every_member_comes_back_from_the_text_of_a_job) {
    AUTO_JSON cJSON *written = changes_to_json(&EVERYTHING);
    AUTO_FREE char *text = json_line(written);
    AUTO_JSON cJSON *json = cJSON_Parse(text);
    const Changes read = changes_from_json(json);
    cr_assert_str_eq(read.name, "other");
    cr_assert_str_eq(read.phrase, "the other run");
    cr_assert_eq(driver_named(read.driver), driver_named("rusanov"));
    cr_assert_str_eq(read.linear_solver, "fft");
    cr_assert(named_number(&read.settings, "h")->value == 8.0);
    cr_assert(named_number(&read.parameters, "eps")->value == 0x1.123456789abcdp-900);
    cr_assert(read.replays_steps && read.transformed && read.threads == 3);
    cr_assert(read.restart_time == 0.1 + 0.2);
    cr_assert_arr_eq(read.transform.target, EVERYTHING.transform.target, 3 * sizeof(size_t));
    cr_assert_arr_eq(read.transform.mirrored, EVERYTHING.transform.mirrored, 3 * sizeof(bool));
    cr_assert_arr_eq(read.transform.shift, EVERYTHING.transform.shift, 3 * sizeof(size_t));
    for (size_t a = 0; a < 3; a++) {
        cr_assert(read.transform.offset[a] == EVERYTHING.transform.offset[a]);
    }
    for (BaseUnit unit = 0; unit < BASE_UNITS; unit++) {
        cr_assert(read.transform.scales[unit] == EVERYTHING.transform.scales[unit]);
    }
}

Test(changes, the_main_solve_comes_back_with_none) {
    AUTO_JSON cJSON *json = changes_to_json(&MAIN_SOLVE);
    const Changes read = changes_from_json(json);
    cr_assert(read.phrase == NULL && read.driver == NULL && read.linear_solver == NULL);
    cr_assert(!read.transformed && named_number(&read.parameters, "eps") == NULL);
}

/* Two solves that were taken for one would have a check judge the wrong result. */
Test(changes, solves_of_one_name_differ_by_any_other_member) {
    Changes others[] = {EVERYTHING, EVERYTHING, EVERYTHING, EVERYTHING, EVERYTHING, EVERYTHING};
    cr_assert(same_changes(&EVERYTHING, &others[0]));
    others[0].settings.items[7].value = 9;
    others[1].parameters.items[0].value = nextafter(others[1].parameters.items[0].value, 1.0);
    others[2].transform.mirrored[0] = true;
    others[3].transform.scales[UNIT_TIME] = 11;
    others[4].restart_time = 0.3;
    others[5].driver = "radial";
    for (size_t i = 0; i < COUNT(others); i++) {
        cr_assert_not(same_changes(&EVERYTHING, &others[i]), "%zu", i);
    }
}
