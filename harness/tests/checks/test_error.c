/* The check "error". */
#include "harness/tests/support.h"

SANDBOXED(error);

static const char ERROR_BOUND[] = "{`kind`: `error`, `field`: `u`, `max`: 0.5}";

Test(error, one_nan_among_exact_values_fails) {
    RUN_SCRIPT(1, .checks = ERROR_BOUND, .u = "i == 5 ? \"NaN\" : sin(2*pi*x)");
    PRINTS("u is NaN in the point at x = 0.6875");
    put("a.csv", "x,u\n1,1\n2,nan\n3,3\n");
    put("b.csv", "x,u\n1,1\n2,2\n3,3\n");
    EXITS(1, "machgate compare a.csv b.csv --atol 1e300");
    PRINTS("u: ");
    PRINTS("x = 2, line 3: result NaN");
}

Test(error, an_empty_region_fails) {
    RUN_SCRIPT(1, .checks = "{`kind`: `error`, `field`: `u`, `region`: `x > 2`, `max`: 1}");
    PRINTS("no point of u is in the region");
}

Test(error, the_norm_of_an_error_in_a_history_is_over_its_rows) {
    static const char ROWS[] = "t H\n0 0\n0.25 0.5\n0.5 4\n0.75 1.5\n1 2\n";
#define ERROR_IN_H "{`kind`: `error`, `quantity`: `H`, `against`: `2*t`, `max`: 0.1"
    run_history(1, ROWS,
                ERROR_IN_H "}," ERROR_IN_H ", `norm`: `linf`}," ERROR_IN_H
                           ", `norm`: `l1`}," ERROR_IN_H ", `norm`: `l2`, `relative`: true}");
    STATUS(0, "passed");
    NEAR(measured(1, 0), 3.0, 0.0);
    NEAR(measured(2, 0), 3.0 / 5.0, 1e-15);
    NEAR(measured(3, 0), sqrt(9.0 / 7.5), 1e-15);
    PRINTS("the linf error of H over the rows of its history is 3");
    PRINTS("largest at row 3, t = 0.5");
    run_history(1, ROWS,
                "{`kind`: `error`, `quantity`: `H`, `against`: `1/t`, `norm`: `l1`, `max`: 9}");
    PRINTS("the reference for H is inf");
}
