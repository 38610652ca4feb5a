/* Checks against the formulas of "exact". */
#include "harness/tests/support.h"

SANDBOXED(against_exact);

Test(against_exact, a_reference_that_is_nan_or_zero_fails) {
    write_script((Script){.checks = "{`kind`: `error`, `field`: `u`, `relative`: true, `min`: 0}"});
    EXITS(1, "sed 's/sin(2\\*pi\\*x)/max(0, sqrt(x - 0.5))/' case.json > nan.json; machgate run "
             "nan.json");
    PRINTS("the reference for u is NaN");
    EXITS(1, "sed 's/sin(2\\*pi\\*x)/0/' case.json > zero.json; machgate run zero.json");
    PRINTS("the reference's norm is 0");
}

Test(against_exact, means_over_cells_are_not_point_values) {
    put_json("case.json",
             "{`parameters`: {`eps`: 1, `gamma`: 2}, `time`: {`end`: 1e-3}, `grid`: {`x`: "
             "{`range`: [0, 1], `cells`: 5, `stretch`: `(s + s^2)/2`}},"
             "`initial`: {`rho`: `1 + x^2`, `u`: `x^3`}, `exact`: {`rho`: `1 + x^2`, `u`: `x^3`}, "
             "`checks`: ["
             "{`kind`: `error`, `at`: 0, `field`: `rho`, `sampling`: `mean`, `max`: 1e-15},"
             "{`kind`: `error`, `at`: 0, `field`: `u`, `sampling`: `mean`, `max`: 1e-15},"
             "{`kind`: `error`, `at`: 0, `field`: `rho`, `min`: 1e-3}]}");
    EXITS(0, "machgate run case.json");
}
