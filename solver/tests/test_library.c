#include "solver/tests/problems.h"

#include <stdlib.h>
#include <string.h>

static Box box;

Test(library, the_fft_and_cholmod_agree_on_every_kind_of_box, .timeout = 300) {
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

Test(library, a_checkpoint_goes_on_bit_for_bit_and_only_in_its_own_problem) {
    for (size_t trial = 0; trial < 4; trial++) {
        make_box(&box, (const size_t[]){7, 6, 0}, 1, trial % 2 ? 0.5 : 0.0);
        box.problem.linear_solver = trial < 2 ? MACHGATE_AUTO : MACHGATE_CHOLMOD;
        machgate_solver *first = must_create(&box.problem);
        machgate_solver *second = must_create(&box.problem);
        must_step(first, 6);
        const size_t length = machgate_checkpoint_length(first);
        double *checkpoint = malloc(length * sizeof *checkpoint);
        machgate_error error;
        machgate_save(first, checkpoint);
        cr_assert_eq(machgate_restore(second, checkpoint, length, &error), MACHGATE_OK);
        must_step(first, 6);
        must_step(second, 6);
        cr_assert(distance(&box, first, second) == 0.0);
        cr_assert_eq(machgate_view(second).steps, 12);
        cr_assert_eq(machgate_restore(second, checkpoint, length - 1, &error), MACHGATE_INVALID);
        box.problem.gamma = 2.0;
        machgate_solver *other = must_create(&box.problem);
        cr_assert_eq(machgate_restore(other, checkpoint, length, &error), MACHGATE_INVALID);
        checkpoint[0] = 2.0;
        cr_assert_eq(machgate_restore(second, checkpoint, length, &error), MACHGATE_INVALID);
        free(checkpoint);
        machgate_destroy(other);
        machgate_destroy(first);
        machgate_destroy(second);
    }
}

static void assert_refused(const char *cause) {
    machgate_solver *solver = NULL;
    machgate_error error;
    cr_assert_eq(machgate_create(&box.problem, &solver, &error), MACHGATE_INVALID, "%s", cause);
    cr_assert(solver == NULL && strstr(error.message, cause) != NULL, "%s", error.message);
    make_box(&box, (const size_t[]){4, 0, 0}, 0, 0.5);
}

Test(library, a_wrong_problem_is_refused_with_the_bad_value) {
    make_box(&box, (const size_t[]){4, 0, 0}, 0, 0.5);
    box.problem.gamma = 0.5;
    assert_refused("gamma must be 1 or more, not 0.5");
    box.problem.eps = NAN;
    assert_refused("eps");
    box.problem.dimensions = 4;
    assert_refused("dimensions");
    box.problem.axes[0].cells = 0;
    assert_refused("cells");
    box.widths[0][3] = -1.0;
    assert_refused("width must be positive, not -1");
    box.deviation[2] = -2.0;
    assert_refused("density must be positive");
    box.velocity[0][1] = INFINITY;
    assert_refused("finite");
    box.problem.solid = (const bool[]){true, true, true, true};
    assert_refused("volume");
    box.widths[0][3] = 0.2;
    box.problem.linear_solver = MACHGATE_FFT;
    assert_refused("the FFT needs equal widths");
}

Test(library, a_step_that_cannot_be_taken_leaves_the_state) {
    make_box(&box, (const size_t[]){8, 0, 0}, 0, 0.5);
    box.problem.eta1 = 0.5;
    machgate_solver *solver = must_create(&box.problem);
    machgate_solver *untouched = must_create(&box.problem);
    machgate_error error;
    cr_assert_eq(machgate_step(solver, 0.0, 0.0, &error), MACHGATE_INVALID);
    cr_assert_eq(machgate_step(solver, 1.0, 0.0, &error), MACHGATE_GAVE_UP);
    cr_assert_not_null(strstr(error.message, "after 30 halvings"));
    cr_assert(distance(&box, solver, untouched) == 0.0);
    machgate_destroy(solver);
    machgate_destroy(untouched);
}

Test(library, equal_steps_land_on_the_stop_exactly) {
    make_box(&box, (const size_t[]){8, 0, 0}, 0, 0.5);
    machgate_solver *solver = must_create(&box.problem);
    machgate_error error;
    while (machgate_view(solver).time < 0.01) {
        cr_assert_eq(machgate_step(solver, 0.01, 0.003, &error), MACHGATE_OK);
        cr_assert(fabs(machgate_view(solver).dt - 0.0025) <= 1e-17);
    }
    cr_assert(machgate_view(solver).time == 0.01 && machgate_view(solver).steps == 4);
    machgate_destroy(solver);
}
