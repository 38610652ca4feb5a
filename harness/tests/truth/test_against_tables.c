/* Checks against published tables, which have an error of their own. */
#include "harness/tests/support.h"
#include "harness/tests/support/known_case.h"

SANDBOXED(against_tables);

#define GHIA "`ghia`, `with`: {`Re`: `1/0.01`}"

/* A cubic is interpolated exactly, so the errors can be read from the table. */
Test(against_tables, a_result_is_brought_to_the_points_of_a_cavity_table) {
    JUDGES(0, .time = "", .plane = true, .names = "x y u v", .row = "x, y, 2*x*y^3, y - x",
           .checks = {ERROR_OF("u", GHIA, "`max`: 1"),
                      ERROR_OF("u", GHIA, "`cut`: {`x`: 0.5}, `max`: 1"),
                      ERROR_OF("v", GHIA, "`max`: 1"), ERROR_OF("velocity", GHIA, "`max`: 1"),
                      ERROR_OF("u", GHIA, "`region`: `y < 0.06`, `max`: 1")});
    NEAR(measured(0, 0), pow(0.7344, 3) - 0.00332, 1e-12);
    NEAR(measured(1, 0), measured(0, 0), 0.0);
    NEAR(measured(2, 0), 0.9688 - 0.5 - 0.05906, 1e-12);
    NEAR(measured(3, 0), measured(2, 0), 0.0);
    NEAR(measured(4, 0), pow(0.0547, 3) + 0.03717, 1e-12);
    HAS(json_text(check_number_of(0), "claim"), "J. Comput. Phys. 48");
    JUDGES(1, .time = "", .plane = true, .names = "x y u", .row = "x, y/2, 0",
           .checks = {ERROR_OF("u", GHIA, "`max`: 9"),
                      ERROR_OF("u", GHIA, "`region`: `y > 1`, `max`: 9")});
    PRINTS("is outside the result");
    PRINTS("none of its points is in the region");
}

Test(against_tables, a_tolerance_tighter_than_a_tables_own_error_gets_a_warning) {
    static const struct {
        const char *check;
        bool warns;
    } CHECKS[] = {
        {ERROR_OF("v", "`ghia`, `with`: {`Re`: 1000}", "`max`: 0.018"), true},
        {ERROR_OF("v", "`ghia`, `with`: {`Re`: 1000}", "`max`: 0.02"), false},
        {ERROR_OF("v", "`ghia`, `with`: {`Re`: 1000}", "`relative`: true, `max`: 0.02"), true},
        {ERROR_OF("u", "`ghia`, `with`: {`Re`: 1000}", "`max`: 0.01"), false},
        {ERROR_OF("velocity", "`ghia`, `with`: {`Re`: 1000}", "`max`: 0.01"), true},
        {ERROR_OF("v", "`botella_peyret`, `with`: {`Re`: 1000}", "`max`: 0.001"), false},
        {"{`kind`: `expect`, `quantity`: `Nusselt`, `value`: {`table`: `de_vahl_davis`, `column`: "
         "`Nu`}, `rtol`: 0.001}",
         true},
        {"{`kind`: `expect`, `quantity`: `Nusselt`, `value`: {`table`: `de_vahl_davis`, `column`: "
         "`Nu`}, `rtol`: 0.01}",
         false}};
    for (size_t i = 0; i < COUNT(CHECKS); i++) {
        write_known_case((Table){.parameters = "`n`: 20, `Ra`: 1e6", .checks = {CHECKS[i].check}});
        EXITS(0, "machgate validate case.json");
        cr_assert_eq(strstr(printed(), "tighter than the own error") != NULL, CHECKS[i].warns, "%s",
                     CHECKS[i].check);
    }
    EXITS(0, "machgate validate --strict " MACHGATE_ROOT "/suites/paper");
}

#define NUSSELT "`quantity`: `Nusselt`, `against`: {`known`: `de_vahl_davis`, `with`: {`Ra`: 1e4}}"
#define NUSSELT_ORDER "{`kind`: `convergence`, " NUSSELT ", `order`: [1.9, 2.1]}"

Test(against_tables, a_number_is_held_to_a_table_and_has_no_order_below_its_own_error) {
    JUDGES(0, .miss = 1.0, .checks = {"{`kind`: `error`, " NUSSELT ", `max`: 0.003}"});
    NEAR(measured(0, 0), 0.0025, 1e-12);
    JUDGES(1, .miss = 2.0, .checks = {"{`kind`: `error`, " NUSSELT ", `max`: 0.003}"});
    JUDGES(0, .miss = 4.0, .parameters = "`n`: [10, 20]", .checks = {NUSSELT_ORDER});
    JUDGES(1, .miss = 2.0, .parameters = "`n`: [10, 20]", .checks = {NUSSELT_ORDER});
    PRINTS("within 4 times the own error of de_vahl_davis");
    STATUS(0, "failed");
    EXITS(0,
          "sed -i '1s/^{/{\"accept\": \"reference_error\", /' case.json; machgate run case.json");
    JUDGES(1, .miss = 0.5, .parameters = "`n`: [10, 20]", .checks = {NUSSELT_ORDER});
    PRINTS("de_vahl_davis is itself off by up to 0.002");
    STATUS(0, "failed");
}

/* u = 0 is off by the table's own values, of which the largest is 0.84123. */
Test(against_tables, a_profile_is_judged_on_the_tables_line_and_nowhere_else) {
#define ON_LINE(more) ERROR_OF("u", "`ghia`, `with`: {`Re`: 100}", more)
    JUDGES(0, "x y u", "0.5, x, 0", {ON_LINE("`value`: 0.84123, `atol`: 0.006")},
           .parameters = "`n`: 40");
    JUDGES(1, "x y u", "0.4, x, 0", {ON_LINE("`max`: 9")}, .parameters = "`n`: 40");
    PRINTS("only at x = 0.4, and is wanted at 0.5");
    JUDGES(
        1, "x y u", "0.4, x, 0",
        {"{`kind`: `error`, `field`: `u`, `probe`: {`x`: 0.5, `y`: 0.5}, `against`: 0, `max`: 9}"});
    PRINTS("only at x = 0.4, and is wanted at 0.5");
    JUDGES(1, "x y u", "0.5, x, 0",
           {ON_LINE("`relative`: true, `region`: `y > 0.7 && y < 0.8`, `max`: 1.1")},
           .parameters = "`n`: 40");
    PRINTS("tighter than the own error");
}

Test(against_tables, a_published_value_is_found_by_the_runs_parameter) {
    put_json("table.json", "{`format`: 1, `citation`: `Our notes`, `key`: `n`, `rows`: [{`n`: 8, "
                           "`e`: 0.125}, {`n`: 16, `e`: 0.07}]}");
    static const char CHECK[] = "{`kind`: `error`, `field`: `u`, `value`: {`table`: `table.json`, "
                                "`column`: `e`}, `rtol`: 0.01}";
    RUN_SCRIPT(1, "`n`: [8, 16], `eps`: 1", CHECK);
    PRINTS("n=16: the l2 error of u is 0.0625, but must be 0.07");
    PRINTS("Our notes");
    RUN_SCRIPT(2, "`n`: 9, `eps`: 1", CHECK);
    PRINTS("no number in column \"e\" for the parameter n = 9");
    RUN_SCRIPT(2, .checks = "{`kind`: `error`, `field`: `u`, `value`: {`table`: `taylor_green`, "
                            "`column`: `l1`}, `rtol`: 1}");
    PRINTS("did you mean \"taylor_green_vorticity\"");
}
