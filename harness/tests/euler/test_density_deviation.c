/* The check "density_deviation". */
#include "harness/tests/support.h"

SANDBOXED(density_deviation);

static const char DEVIATION[] = "{`kind`: `density_deviation`}";
static const char MACH_SWEEP[] = "`n`: 8, `eps`: [0.1, 0.01, 0.001]";

Test(density_deviation, a_deviation_of_order_eps_fails) {
    RUN_SCRIPT(0, MACH_SWEEP, DEVIATION);
    NEAR(measured(0, 0), 2.0, 1e-9);
    RUN_SCRIPT(1, MACH_SWEEP, DEVIATION, .rho = "1 + eps * cos(2*pi*x)");
    STATUS(0, "failed");
    NEAR(measured(0, 1), 1.0, 1e-9);
}

Test(density_deviation, every_pair_of_mach_numbers_counts) {
    RUN_SCRIPT(1, MACH_SWEEP, DEVIATION, .rho = "1 + (eps > 0.05 ? 10 : 1) * eps^2 * cos(2*pi*x)");
    PRINTS("from eps=0.1 to 0.01 is 3,");
}

Test(density_deviation, a_constant_density_gives_no_order) {
    RUN_SCRIPT(1, MACH_SWEEP, DEVIATION, .rho = "0.1");
    PRINTS("inconclusive");
}

Test(density_deviation, nan_deviation_fails) {
    RUN_SCRIPT(1, MACH_SWEEP, DEVIATION,
               .rho = "eps < 0.005 && i == 0 ? \"NaN\" : 1 + eps^2 * cos(2*pi*x)");
    PRINTS("eps=0.001: result.txt: rho is NaN");
}
