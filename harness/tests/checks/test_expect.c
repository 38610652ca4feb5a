/* The check "expect", and the norms that it takes of fields. */
#include "harness/tests/support.h"

SANDBOXED(expect);

Test(expect, expect_reads_a_column_at_a_time_or_over_the_run) {
    RUN_SCRIPT(1, .time = "`end`: 1, `outputs`: [0.5]", .energy = "2 + sin(pi*t)",
               .checks = "{`kind`: `expect`, `quantity`: `energy`, `value`: 2, `atol`: 1e-12},"
                         "{`kind`: `expect`, `quantity`: `energy`, `at`: 0.5, `relative`: true, "
                         "`value`: 1.5, `rtol`: 1e-12},"
                         "{`kind`: `expect`, `quantity`: `energy`, `reduce`: `max`, `max`: 2.9},"
                         "{`kind`: `expect`, `quantity`: `mass`, `min`: 0}");
    STATUS(0, "passed");
    STATUS(1, "passed");
    STATUS(2, "failed");
    STATUS(3, "error");
    PRINTS("row 6, t = 0.5");
    PRINTS("mass is needed");
    cr_assert_str_eq(json_text(check_number_of(1), "name"), "expect energy (2)");
}

Test(expect, a_mean_leaves_out_the_start_of_a_column_that_describes_steps) {
    RUN_SCRIPT(0, .checks = "{`kind`: `expect`, `quantity`: `energy`, `reduce`: `mean`, `value`: "
                            "1.5, `rtol`: 1e-15}");
    write_vortex("case.json", "`eps`: 0, `n`: 8",
                 "{`kind`: `expect`, `quantity`: `linear_solves`, `reduce`: `mean`, `max`: 0.99}");
    EXITS(1, "machgate run case.json");
    NEAR(measured(0, 0), 1.0, 0.0);
}

Test(expect, norms_weigh_each_point_once) {
    put_json(
        "case.json",
        "{`parameters`: {`eps`: 1, `gamma`: 2}, `time`: {`end`: 1e-3},"
        "`grid`: {`x`: {`range`: [0, 2], `cells`: 4, `boundary`: `wall`}, `y`: {`range`: [0, 3], "
        "`cells`: 3}},"
        "`initial`: {`rho`: 2, `u`: -3, `v`: `x`}, `checks`: ["
        "{`kind`: `expect`, `at`: 0, `field`: `rho`, `norm`: `l1`, `value`: 12, `rtol`: 1e-14},"
        "{`kind`: `expect`, `at`: 0, `field`: `u`, `value`: `sqrt(9*4.5)`, `rtol`: 1e-14},"
        "{`kind`: `expect`, `at`: 0, `field`: `momentum_x`, `norm`: `mean`, `value`: -6, `rtol`: "
        "1e-14},"
        "{`kind`: `expect`, `at`: 0, `field`: `vorticity`, `norm`: `l1`, `value`: 4.5, `rtol`: "
        "1e-14},"
        "{`kind`: `expect`, `at`: 0, `field`: `divergence`, `norm`: `min`, `value`: -6, `rtol`: "
        "1e-14},"
        "{`kind`: `expect`, `at`: 0, `field`: `v`, `cut`: {`x`: 0.6}, `norm`: `l1`, `value`: 1.8, "
        "`rtol`: 1e-14},"
        "{`kind`: `expect`, `at`: 0, `field`: `mach`, `frame`: [-3, 0], `region`: `x > 1 && x < "
        "1.5`, `norm`: `max`, `value`: `1.25/2`, `rtol`: 1e-14},"
        "{`kind`: `expect`, `at`: 0, `quantity`: `momentum_y`, `value`: 12, `rtol`: 1e-14},"
        "{`kind`: `expect`, `quantity`: `dt`, `reduce`: `min`, `min`: 1e-3}]}");
    EXITS(0, "machgate run case.json");
    PRINTS("9 passed");
}

static const char ONLY_TIMES[] = "t\n0\n1\n";

Test(expect, a_pressure_is_said_to_be_less_its_mean_and_can_be_had_as_it_is) {
    write_copier("0 1e5\n1 1e4\n", ONLY_TIMES,
                 "{`kind`: `expect`, `field`: `pressure`, `norm`: `min`, `min`: 0}");
    EXITS(1, "machgate run case.json");
    HAS(json_text(check_number_of(0), "claim"), "the min of pressure less its mean");
    HAS(json_text(check_number_of(0), "message"), "the min of pressure less its mean is -4.5e+04");
    PRINTS("for the raw column add \"up_to_constant\": false");
    write_copier(
        "0 1e5\n1 1e4\n", ONLY_TIMES,
        "{`kind`: `expect`, `field`: `pressure`, `norm`: `min`, `value`: 1e4, `atol`: 0, "
        "`up_to_constant`: false},"
        "{`kind`: `expect`, `field`: `pressure`, `norm`: `min`, `value`: -45000, `atol`: 0, "
        "`up_to_constant`: true},"
        "{`kind`: `error`, `field`: `pressure`, `max`: 0, `up_to_constant`: false}");
    EXITS(0, "machgate run case.json --strict");
    write_copier("0 0\n1 -9e4\n", ONLY_TIMES,
                 "{`kind`: `error`, `field`: `pressure`, `max`: 0, `up_to_constant`: true},"
                 "{`kind`: `error`, `field`: `pressure`, `max`: 1, `up_to_constant`: false}");
    EXITS(1, "machgate run case.json");
    STATUS(0, "passed");
    STATUS(1, "failed");
}

static void write_uneven_rows(const char *keys, const char *check) {
    put("t.txt", "x u dx\n0.125 1 0.25\n0.375 0 0.25\n0.75 0 0.5\n");
    AUTO_FREE char *solver = formatted(
        "`command`: [`cp`, `{case_dir}/t.txt`, `.`], `result`: {`file`: `t.txt`%s}", keys);
    write_case_with("", solver, check);
}

Test(expect, uneven_rows_that_weigh_alike_are_a_warning_where_weights_count) {
    static const char *const NORMS[] = {"mean", "l1", "l2", "linf", "min", "max"};
    for (size_t i = 0; i < COUNT(NORMS); i++) {
        AUTO_FREE char *check =
            formatted("`kind`: `expect`, `field`: `u`, `norm`: `%s`, `min`: 0", NORMS[i]);
        write_uneven_rows(", `equal_weights`: true", check);
        EXITS(0, "machgate run case.json");
        cr_assert_eq(strstr(printed(), "unevenly spaced") != NULL, i < 3, "%s", printed());
    }
    write_uneven_rows(", `equal_weights`: true", "`kind`: `expect`, `field`: `u`, `min`: 0");
    put("t.txt", "x u\n100.167 1\n100.5 0\n100.833 0\n");
    EXITS(0, "machgate run case.json --strict");
}

/* With no volumes, the cells meet halfway between the points, and end at 0 and 0.9375. */
Test(expect, uneven_rows_weigh_their_volumes_or_else_their_cells) {
    static const char MEAN[] = "`kind`: `expect`, `field`: `u`, `norm`: `mean`, `min`: 0";
    write_uneven_rows(", `fields`: {`volume`: `dx`}", MEAN);
    EXITS(0, "machgate run case.json --strict");
    NEAR(measured(0, 0), 0.25, 0.0);
    write_uneven_rows("", MEAN);
    EXITS(0, "machgate run case.json --strict");
    NEAR(measured(0, 0), 0.25 / 0.9375, 1e-15);
}
