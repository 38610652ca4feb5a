/* Convergence with no reference, from the differences between runs. */
#include "harness/tests/support.h"

SANDBOXED(against_self);

/* Celik et al. (2008), table 1. */
Test(against_self, three_grids_give_the_published_order_and_index) {
    static const char *const SUBJECTS[] = {"`quantity`: `energy`", "`field`: `u`"};
    for (size_t i = 0; i < COUNT(SUBJECTS); i++) {
        char *check = formatted("{`kind`: `convergence`, %s, `against`: `self`, `h`: `eps^(-1/2)`, "
                                "`order`: [1.5, 1.6]}",
                                SUBJECTS[i]);
        static const char VALUE[] = "eps == 18000 ? 6.063 : eps == 8000 ? 5.972 : 5.863";
        RUN_SCRIPT(0, "`n`: 3, `eps`: [18000, 4500, 8000]", check, .u = VALUE, .energy = VALUE,
                   .rho = "1");
        NEAR(measured(0, 0), 1.53, 0.005);
        HAS(json_text(check_number_of(0), "message"), "Richardson value 6.168");
        HAS(json_text(check_number_of(0), "message"), "GCI 2.17%");
        free(check);
    }
}

Test(against_self, self_convergence_across_grids_and_its_failures) {
    static const char SELF[] =
        "{`kind`: `convergence`, `field`: `u`, `against`: `self`, `order`: [1.9, 2.1]}";
    static const char GRIDS[] = "`n`: [40, 60, 120], `eps`: 1";
    RUN_SCRIPT(0, GRIDS, SELF, .u = "x^3 + (1 + x)/n^2");
    NEAR(measured(0, 0), 2.0, 1e-6);
    RUN_SCRIPT(1, GRIDS, SELF, .u = "x^3 + 1/n");
    NEAR(measured(0, 0), 1.0, 1e-6);
    RUN_SCRIPT(1, GRIDS, SELF, .u = "x^3 + (n == 60 ? -1 : 1)/n^2");
    PRINTS("inconclusive: the sequence oscillates");
    RUN_SCRIPT(1, GRIDS, SELF, .u = "x^3");
    PRINTS("inconclusive");
}

Test(against_self, self_convergence_of_cell_means) {
    RUN_SCRIPT(0, "`n`: [10, 20, 40], `eps`: 1",
               "{`kind`: `convergence`, `field`: `u`, `against`: `self`, `sampling`: `mean`, "
               "`order`: [0.99, 1.01]}",
               .u = "(x > 0.3) + 1/n");
}

Test(against_self, a_finer_run_is_not_extrapolated_to_a_coarser_one) {
    RUN_SCRIPT(1, "`n`: [8, 16, 32], `eps`: 1",
               "{`kind`: `convergence`, `field`: `u`, `against`: `self`, `order`: [0.8, 1.2]}",
               .u = "x + 1/n", .then = "[ $n = 8 ] || sed -i \"$((n / 2 + 2)),\\$d\" result.txt");
    PRINTS("does not reach a coarser run's point at x = 0.5625");
}
