/* The check "convergence". */
#include "harness/tests/support.h"

SANDBOXED(convergence);

static const char ORDER[] = "{`kind`: `convergence`, `field`: `u`, `order`: [0.8, 1.2]}";
static const char GRID_SWEEP[] = "`n`: [32, 8, 12], `eps`: 0.1";

Test(convergence, the_order_uses_the_true_ratio_of_the_finest_pair) {
    RUN_SCRIPT(0, GRID_SWEEP, ORDER);
    NEAR(measured(0, 0), 1.0, 1e-12);
    HAS(json_text(check_number_of(0), "message"), "from n=12 to 32");
}

Test(convergence, orders_of_a_half_and_of_two_fail) {
    RUN_SCRIPT(1, GRID_SWEEP, ORDER, .u = "sin(2*pi*x) + 1/sqrt(n)");
    NEAR(measured(0, 0), 0.5, 1e-12);
    RUN_SCRIPT(1, GRID_SWEEP, ORDER, .u = "sin(2*pi*x) + 1/n^2");
    NEAR(measured(0, 0), 2.0, 1e-10);
    STATUS(0, "failed");
}

Test(convergence, nan_on_a_grid_that_is_not_judged_still_fails) {
    RUN_SCRIPT(1, GRID_SWEEP, ORDER, .u = "n == 8 && i == 1 ? \"NaN\" : sin(2*pi*x) + 1/n");
    PRINTS("n=8: result.txt: u is NaN");
}

Test(convergence, an_error_that_collapses_fails) {
    RUN_SCRIPT(1, "`n`: [8, 16], `eps`: 1", ORDER, .u = "sin(2*pi*x) + (n == 8 ? 1e-2 : 1e-9)");
    PRINTS("is 23.25,");
}

Test(convergence, round_off_that_happens_to_halve_is_inconclusive) {
    RUN_SCRIPT(1, "`n`: [8, 16], `eps`: 1", ORDER, .u = "sin(2*pi*x) + 2.4e-15/n");
    STATUS(0, "failed");
    PRINTS("inconclusive");
}

Test(convergence, an_error_that_ends_at_exactly_zero_fails) {
    RUN_SCRIPT(1, "`n`: [8, 16, 32], `eps`: 1", ORDER, .u = "sin(2*pi*x) + (n < 32) * 0.08/n");
    PRINTS("the band does not allow it to reach round-off");
}

Test(convergence, round_off_that_the_band_allows_is_left_out) {
    RUN_SCRIPT(0, "`n`: [8, 16, 32], `eps`: 1",
               "{`kind`: `convergence`, `field`: `u`, `pairs`: 2, `order`: [9, 11]}",
               .u = "sin(2*pi*x) + 1e-6 * (8/n)^10");
    cr_assert_eq(json_count(json_get(check_number_of(0), "measurements")), 1);
}

Test(convergence, an_error_that_rises_out_of_round_off_fails) {
    RUN_SCRIPT(1, "`n`: [8, 16], `eps`: 1", ORDER, .u = "sin(2*pi*x) + (n > 8) * 1e-3");
    PRINTS("rises out of round-off");
}

Test(convergence, nan_or_no_order_is_not_an_expected_failure) {
    static const char EXPECTED[] = "{`kind`: `convergence`, `field`: `u`, `over`: `n`, `order`: "
                                   "[1.8, 2.2], `expect_failure`: `it is first order`}";
    RUN_SCRIPT(0, "`n`: [8, 16], `eps`: 1", EXPECTED);
    PRINTS("1 as expected failure");
    RUN_SCRIPT(1, "`n`: [8, 16], `eps`: 1", EXPECTED, .u = "\"NaN\"");
    RUN_SCRIPT(1, "`n`: [8, 16], `eps`: 1", EXPECTED, .u = "sin(2*pi*x)");
    RUN_SCRIPT(1, "`n`: [8, 16], `eps`: [1, 2]", EXPECTED, .u = "sin(2*pi*x) + 1/n^eps");
    PRINTS("it was expected to fail, and did not: eps=2");
}

/* The coarser pair has the order 2, and the finer the order 1. */
Test(convergence, each_sweep_has_its_own_pairs) {
    RUN_SCRIPT(
        1, "`n`: [8, 16, 32], `eps`: [1, 2]",
        "{`kind`: `convergence`, `field`: `u`, `over`: `n`, `pairs`: `eps`, `order`: [0.9, 1.1]}",
        .u = "sin(2*pi*x) + (n == 8 ? 0.25 : 1/n)");
    PRINTS("eps=2: the order of the l2 error of u from n=8 to 16 is 2");
    LACKS(printed(), "eps=1: ");
    RUN_SCRIPT(
        2, "`n`: [8, 16, 32], `eps`: [1, 3]",
        "{`kind`: `convergence`, `field`: `u`, `over`: `n`, `pairs`: `eps`, `order`: [0.9, 1.1]}");
    PRINTS("needs 4 or more values of n");
}

/* The finest run covers half as much of y, and the order is 2 all the same. */
Test(convergence, a_sweep_over_different_boxes_fails) {
    static const char *const DOMAINS[] = {"", "`domain`: {`x`: [0, 1]},"};
    for (size_t i = 0; i < COUNT(DOMAINS); i++) {
        AUTO_FREE char *rest =
            formatted("%s `parameters`: {`n`: [8, 16]}, `exact`: {`u`: `x`}, `checks`: [{`kind`: "
                      "`convergence`, `field`: `u`, `norm`: `linf`, `order`: [1.9, 2.1]}]",
                      DOMAINS[i]);
        write_shell_solver(
            "awk -v n=$1 'BEGIN { print \"x y u\"; for (j = 0; j < 8; j++) for (i = 0; i < "
            "n; i++) printf \"%.17g %.17g %.17g\\n\", (i + .5)/n, (j + .5)/n, (i + .5)/n + "
            "1/n^2 }' > r.txt",
            "`result`: {`file`: `r.txt`}", rest);
        EXITS(1, "machgate run case.json");
        PRINTS("its runs cover different boxes: y is");
        run_accepting("different_spaces");
    }
}

/* The last value has the order 2, and one in the middle the order 1. */
Test(convergence, an_order_in_a_norm_of_a_history_is_over_its_rows) {
#define ORDER_OF_E "{`kind`: `convergence`, `quantity`: `energy`, `order`: [1.9, 2.1], `against`: "
    static const char ENERGY[] = "t + (k == 5 ? 1/n : 1/n^2)";
    RUN_SCRIPT(1, "`n`: [8, 16, 32], `eps`: 1",
               ORDER_OF_E "`t`}," ORDER_OF_E "`t`, `norm`: `linf`}", .energy = ENERGY);
    STATUS(0, "passed");
    NEAR(measured(1, 0), 1.0, 1e-12);
    RUN_SCRIPT(2, "`n`: [8, 16, 32], `eps`: 1", ORDER_OF_E "`self`, `norm`: `linf`}");
    PRINTS("a norm is over a history's rows");
}

static const char THREE_RUNS[] = "`parameters`: {`n`: [10, 20, 40]},";

static const char CONVERGES[] =
    "`kind`: `convergence`, `quantity`: `q`, `against`: 1, `order`: [1.9, 2.1]";

Test(convergence, an_error_that_grew_tenfold_has_not_converged) {
    put("s.sh", "awk -v n=$1 'BEGIN {printf \"q = %%.16e\\n\", n == 10 ? 1.001 : 1 + 1e8/n/n}'");
    write_case_with(THREE_RUNS, GIVEN_N SCALAR_Q, CONVERGES);
    EXITS(1, "machgate run case.json");
    PRINTS("was only 0.001 with n=10");
    write_case_with("`parameters`: {`n`: [10, 20, 40]}, `accept`: [`error_grows`],",
                    GIVEN_N SCALAR_Q, CONVERGES);
    EXITS(0, "machgate run case.json");
}

Test(convergence, a_step_that_is_not_the_one_asked_for_is_an_error) {
    put_json(
        "case.json",
        "{`parameters`: {`eps`: 1, `gamma`: 2, `dt`: [0.03, 0.02, 0.01]}, `time`: {`end`: 0.1, "
        "`dt`: `dt`},"
        "`grid`: {`x`: {`range`: [0, 1], `cells`: 8}}, `initial`: {`rho`: `1 + 0.1*sin(2*pi*x)`},"
        "`checks`: [{`kind`: `convergence`, `field`: `rho`, `against`: `self`, `h`: `dt`, `order`: "
        "[-99, 99]}]}");
    EXITS(1, "machgate run case.json");
    STATUS(0, "error");
    PRINTS("step 1 has the length 0.025, and time.dt is 0.03");
}
