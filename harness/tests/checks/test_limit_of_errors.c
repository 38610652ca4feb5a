/* What the errors of a sweep are taken to tend to. */
#include "harness/checks/terms/limit.h"
#include "harness/tests/support.h"

enum { GRIDS = 3, MOMENTS = 4 };

static bool settles(double moments[GRIDS][MOMENTS]) {
    AUTO(arena_free) Arena arena = {0};
    const Basis basis = {.blocks = &(Block){.scale = 1.0},
                         .block_count = 1,
                         .modes = {MOMENTS, 1, 1},
                         .per_block = MOMENTS,
                         .count = MOMENTS};
    const Refinement sweep[GRIDS] = {{.h = 0.4}, {.h = 0.2}, {.h = 0.1}};
    double rounding = 1e-15;
    ErrorMoments errors[GRIDS];
    for (size_t i = 0; i < GRIDS; i++) {
        errors[i] = (ErrorMoments){.moments = moments[i], .rounding = &rounding};
    }
    return limit_of(&arena, &basis, sweep, errors, GRIDS).unsettled == NULL;
}

Test(limit_of_errors, an_error_that_falls_is_not_said_to_diverge_because_two_grids_agree) {
    cr_assert(
        settles((double[GRIDS][MOMENTS]){{1, 0, 1, 0}, {1.1, 0.1, 0.9, 0}, {0.3, 0, 0.1, 0.2}}));
    cr_assert_not(
        settles((double[GRIDS][MOMENTS]){{1, 0, 1, 0}, {1.1, 0.1, 0.9, 0}, {3, 0, -2, 1}}));
}
