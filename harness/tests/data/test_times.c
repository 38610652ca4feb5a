/* The rule for when two times are the same. */
#include "harness/data/model/times.h"
#include "harness/tests/support.h"

Test(times, printing_and_adding_up_explain_a_difference_and_a_step_does_not) {
    static const struct {
        double a;
        double b;
        double spacing;
        bool same;
    } PAIRS[] = {{0.333333, 1.0 / 3.0, INFINITY, true},
                 {0.9999990000001, 1.0, INFINITY, true},
                 {(double)0.1F, 0.1, 1e-3, true},
                 {3.14159, 3.14159265, 1e-5, true},
                 {3.14159e13, 31415926535897.9, INFINITY, true},
                 {1.23457e6, 1234567.0, 1000.0, true},
                 {0.0, 0.0, 1e-300, true},
                 {0.99999, 1.0, INFINITY, false},
                 {1.0000031, 1.0, 1e-6, false},
                 {1e-300, 0.0, INFINITY, false},
                 {1.6e9, 1.6e9 + 600.0, INFINITY, false},
                 {1.6e9, 1.6e9 + 600.0, 60.0, false},
                 {1.6e9 + 60.0, 1.6e9 + 61.0, 3600.0, false},
                 {1.6e9 + 0.5, 1.6e9 + 3.5, 60.0, false},
                 {60000.25, 60000.5, INFINITY, false},
                 {NAN, NAN, INFINITY, false},
                 {INFINITY, INFINITY, INFINITY, false}};
    for (size_t i = 0; i < COUNT(PAIRS); i++) {
        cr_assert_eq(same_time(PAIRS[i].a, PAIRS[i].b, PAIRS[i].spacing), PAIRS[i].same, "%zu", i);
        cr_assert_eq(same_time(PAIRS[i].b, PAIRS[i].a, PAIRS[i].spacing), PAIRS[i].same, "%zu", i);
    }
}

Test(times, the_spacing_is_to_the_nearest_other_time) {
    static const double TIMES[] = {0.0, 4.0, 4.0, 5.0};
    NEAR(time_spacing(TIMES, 4, 0), 4.0, 0.0);
    NEAR(time_spacing(TIMES, 4, 1), 1.0, 0.0);
    NEAR(time_spacing(TIMES, 3, 2), 4.0, 0.0);
    cr_assert(isinf(time_spacing(TIMES + 1, 2, 0)));
}
