/* The options of `machgate compare`, and its tolerances. */
#include "harness/tests/support.h"

SANDBOXED(options);

static void put_pair(void) {
    put("a.csv", "x,u_x,u_y,wall time [s]\n0,1,2,5\n1,3,4.001,9\n");
    put("b.csv", "x,u_x,u_y,wall time [s]\n0,1,2,6\n1,3,4,7\n");
}

Test(options, fields_can_be_chosen_and_ignored) {
    put_pair();
    EXITS(0, "machgate compare a.csv b.csv --field u_x --strict");
    PRINTS("1 passed, 0 failed");
    EXITS(1, "machgate compare a.csv b.csv --field 'u*'");
    PRINTS("1 passed, 1 failed");
    EXITS(0, "machgate compare a.csv b.csv --ignore '*y' --ignore 'wall time [s]'");
    EXITS(0, "machgate compare a.csv b.csv --field 'u_*' --ignore u_y");
    static const char *const UNMATCHED[][2] = {{"--field u_z", "did you mean"},
                                               {"--field u_x --field 'p*'", "--field p*"},
                                               {"--ignore v", "--ignore v"},
                                               {"--tolerance v:atol=1", "--tolerance v"},
                                               {"--tolerance x:atol=1 --position x", "a position"},
                                               {"--ignore '*'", "no field"}};
    for (size_t i = 0; i < COUNT(UNMATCHED); i++) {
        EXITS(2,
              "machgate compare a.csv a.csv --junit j.xml && machgate compare a.csv a.csv --junit "
              "j.xml %s",
              UNMATCHED[i][0]);
        PRINTS(UNMATCHED[i][1]);
        cr_assert_not(path_exists("j.xml"));
    }
}

Test(options, a_field_can_have_tolerances_of_its_own) {
    put_pair();
    EXITS(0, "machgate compare a.csv b.csv --tolerance u_y:rtol=1e-3,atol=0 --tolerance "
             "'wall*:peak_rtol=0.5'");
    EXITS(1, "machgate compare a.csv b.csv --atol 9 --tolerance u_y:rtol=1e-6");
    PRINTS("FAIL  u_y");
    PRINTS("2 passed, 1 failed");
    static const char *const WRONG[] = {"u_y",          "u_y:",       ":atol=1",     "u_y:atol",
                                        "u_y:atol=",    "u_y:tol=1",  "u_y:atol=-1", "u_y:atol=nan",
                                        "u_y:atol=1,5", "u_y:atol=1,"};
    for (size_t i = 0; i < COUNT(WRONG); i++) {
        EXITS(2, "machgate compare a.csv a.csv --tolerance '%s'", WRONG[i]);
        PRINTS("--tolerance needs");
    }
}

Test(options, rows_in_order_have_their_positions_compared_as_fields) {
    put("a.csv", "t,u\n0,1\n1.01,2\n");
    put("b.csv", "t,u\n0,1\n1,2\n");
    put("c.csv", "t,u\n1,2\n0,1\n");
    EXITS(1, "machgate compare a.csv b.csv --in-order");
    PRINTS("FAIL  t: ");
    EXITS(0, "machgate compare a.csv b.csv --in-order --tolerance t:rtol=0.02 && machgate compare "
             "c.csv b.csv");
    EXITS(1, "machgate compare c.csv b.csv --in-order");
    EXITS(2, "machgate compare c.csv b.csv --in-order --position t");
}

static void compare_pair(int code, const char *result, const char *reference,
                         const char *tolerance) {
    put("result.csv", "x,u\n0,%s\n", result);
    put("reference.csv", "x,u\n0,%s\n", reference);
    EXITS(code, "machgate compare result.csv reference.csv %s", tolerance);
}

Test(options, rtol_takes_the_size_of_a_negative_reference) {
    compare_pair(1, "-500", "-5", "--rtol 1e-6");
    compare_pair(0, "-5.000001", "-5", "--rtol 1e-6");
}

Test(options, rtol_alone_allows_nothing_at_zero) {
    compare_pair(1, "1e-18", "0", "--rtol 1e-6");
    PRINTS("add atol or peak_rtol");
}

Test(options, there_is_no_tolerance_that_was_not_asked_for) {
    compare_pair(1, "1000000.001", "1e6", "--atol 1e-12");
    compare_pair(1, "1.0000000000000002", "1", "");
    compare_pair(0, "1000000.001", "1e6", "--peak-rtol 1e-8");
}
