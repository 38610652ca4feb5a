/* Whole runs by each linear_solver. Criterion takes suites in the order of their names, so this
 * one, the slowest, comes last. */
#include "solver/tests/problems.h"

static Box box;

Test(whole_runs_agree, the_fft_and_cholmod_agree_on_every_kind_of_box) {
    static const size_t SHAPES[][3] = {{16, 0, 0}, {15, 0, 0}, {8, 6, 0}, {7, 9, 0},
                                       {6, 5, 0},  {4, 6, 4},  {5, 3, 7}, {1, 4, 2}};
    static const double MACH[] = {1.0, 1e-2, 1e-8, 0.0};
    for (size_t trial = 0; trial < (size_t)8 * 8 * 4; trial++) {
        make_box(&box, SHAPES[trial % 8], (unsigned)(trial / 8 % 8), MACH[trial / 64]);
        machgate_solver *solvers[3];
        for (size_t k = 0; k < 3; k++) {
            box.problem.linear_solver = (machgate_linear_solver)k;
            solvers[k] = must_create(&box.problem);
            must_step(solvers[k], 10);
        }
        for (size_t k = 0; k < 3; k++) {
            const double apart = distance(&box, solvers[k], solvers[MACHGATE_CHOLMOD]);
            cr_assert(apart <= 1e-10, "trial %zu, solver %zu: %g", trial, k, apart);
            machgate_destroy(solvers[k]);
        }
    }
}
