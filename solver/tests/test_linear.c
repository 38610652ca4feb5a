/* The two direct solvers, each against its operator written out a second time. */
#include "solver/tests/problems.h"
#include "solver/tests/spies.h"

#include <fftw3.h>

static Box box;
static double ripple[MOST_CELLS];
static double softness[MOST_CELLS];

Test(linear, the_fft_inverts_its_operator_and_drops_the_constant) {
    static const size_t SHAPES[][3] = {{6, 0, 0}, {5, 4, 0}, {4, 3, 5}};
    for (size_t trial = 0; trial < 8 * COUNT(SHAPES); trial++) {
        make_box(&box, SHAPES[trial / 8], (unsigned)(trial % 8), 0.5);
        Solver *solver = must_create(&box.problem);
        make_ripple(solver, ripple);
        apply_helmholtz(&box, NULL, 7.0, 0.3, ripple, solver->residual);
        for (size_t cell = 0; cell < box.count; cell++) {
            solver->residual[cell] += 0.01;
        }
        mg_spectral_solve(solver->spectral, &solver->team, 7.0, 0.3);
        /* The condition number is under 30, and the ripple is near 1. */
        cr_assert(largest_gap(solver->correction, ripple, box.count) <= 100.0 * DBL_EPSILON);
        machgate_destroy(solver);
    }
}

/* Its largest eigenvalue over its least that is not 0, or a little more. */
static double condition_of(double mass, double diffusion) {
    double largest = 0.0;
    double least = INFINITY;
    for (size_t a = 0; a < box.problem.dimensions && a < 3; a++) {
        const double width = box.widths[a][0];
        largest += 4.0 / (width * width);
        least = fmin(least, pow(2.0 / (width * (double)box.cells[a]), 2.0));
    }
    return (mass + diffusion * largest) / (mass + diffusion * least);
}

/* The shapes have layers of several strips, of one strip exactly, and of one cell, and columns of
 * one cell and of many. The last axis is made far finer than the others, and far coarser. */
Test(linear, the_fft_is_as_exact_as_its_condition_allows_in_any_shape_of_box_or_cell) {
    static const size_t SHAPES[][3] = {{131, 3, 0}, {62, 2, 0}, {64, 1, 0}, {1, 7, 0}, {3, 150, 0},
                                       {9, 15, 3},  {1, 1, 4},  {4, 1, 2},  {1, 5, 1}};
    static const double STRETCHES[] = {1.0, 1e-3, 1e3};
    static const double MASSES[] = {0.0, 7.0, 1e9};
    for (size_t trial = 0; trial < COUNT(SHAPES) * 8 * 9; trial++) {
        const double mass = MASSES[trial / 8 % 3];
        make_box(&box, SHAPES[trial / 8 / 9], (unsigned)(trial % 8), 0.5);
        for (size_t i = 0; i < MOST_CELLS; i++) {
            box.widths[box.problem.dimensions - 1][i] *= STRETCHES[trial / 8 / 3 % 3];
        }
        Solver *solver = must_create(&box.problem);
        make_ripple(solver, ripple);
        apply_helmholtz(&box, NULL, mass, 0.3, ripple, solver->residual);
        mg_spectral_solve(solver->spectral, &solver->team, mass, 0.3);
        /* The right side and the solve each round a few times, and the ripple is near 1. */
        cr_assert(largest_gap(solver->correction, ripple, box.count) <=
                      10.0 * DBL_EPSILON * condition_of(mass, 0.3),
                  "trial %zu", trial);
        machgate_destroy(solver);
    }
}

/* Rounding must not start a flow along an axis on which nothing depends. */
Test(linear, the_fft_gives_equal_layers_for_equal_layers) {
    for (unsigned walls = 0; walls < 4; walls++) {
        make_box(&box, (const size_t[]){11, 8, 0}, walls, 0.5);
        Solver *solver = must_create(&box.problem);
        for (size_t cell = 0; cell < box.count; cell++) {
            solver->residual[cell] = sin((double)(cell % 11));
        }
        mg_spectral_solve(solver->spectral, &solver->team, 7.0, 0.3);
        cr_assert(largest_gap(solver->correction, NULL, box.count) > 0.1);
        cr_assert(largest_gap(solver->correction, solver->correction + 11, box.count - 11) == 0.0);
        machgate_destroy(solver);
    }
}

/* One plan serves every layer. FFTW may then assume the first one's alignment unless it is told not
 * to, and being told so without need loses its vector code. */
Test(linear, the_fft_is_planned_as_unaligned_only_for_layers_of_odd_size) {
    static const size_t SHAPES[][4] = {{5, 4, 0, 1}, {6, 3, 0, 0}, {3, 5, 2, 1}, {3, 2, 3, 0}};
    for (size_t i = 0; i < COUNT(SHAPES); i++) {
        make_box(&box, SHAPES[i], 0, 0.5);
        machgate_destroy(must_create(&box.problem));
        cr_assert_eq((spies.fft_flags & FFTW_UNALIGNED) != 0, SHAPES[i][3] == 1, "shape %zu", i);
    }
}

Test(linear, the_factor_inverts_its_operator_and_is_analysed_once) {
    static const size_t SHAPES[][3] = {{9, 0, 0}, {5, 4, 0}, {4, 3, 2}, {1, 4, 3}};
    for (size_t trial = 0; trial < 2 * COUNT(SHAPES); trial++) {
        make_box(&box, SHAPES[trial / 2], trial % 2 ? 6 : 0, 0.5);
        roughen(&box);
        Solver *solver = must_create(&box.problem);
        Cholesky *cholesky = mg_cholesky_create(&solver->grid);
        make_ripple(solver, ripple);
        for (size_t cell = 0; cell < box.count; cell++) {
            softness[cell] = 2.0 + cos((double)cell);
        }
        for (size_t mass = 7; mass < 9; mass++) {
            cr_assert_eq(mg_cholesky_factor(cholesky, softness, (double)mass, 0.3), MACHGATE_OK);
            apply_helmholtz(&box, softness, (double)mass, 0.3, ripple, solver->residual);
            cr_assert(mg_cholesky_solve(cholesky, solver->residual, solver->correction));
            /* The diagonal is raised by 1e-13 of itself, and the condition number is under 100. */
            cr_assert(largest_gap(solver->correction, ripple, box.count) <= 1e-11);
        }
        cr_assert_eq(spies.analyses, trial + 1);
        cr_assert_eq(mg_cholesky_factor(cholesky, softness, -7.0, 0.3), MACHGATE_GAVE_UP);
        mg_cholesky_destroy(cholesky);
        machgate_destroy(solver);
    }
}

static void factor_a_box(const size_t *cells, unsigned walls) {
    make_box(&box, cells, walls, 0.0);
    Grid grid;
    cr_assert(mg_grid_build(&grid, &box.problem));
    double *zeros = calloc(grid.count, sizeof *zeros);
    Cholesky *cholesky = mg_cholesky_create(&grid);
    cr_assert_eq(mg_cholesky_factor(cholesky, zeros, 0.0, 1.0), MACHGATE_OK, "it is singular");
    cr_assert(mg_cholesky_solve(cholesky, zeros, zeros) &&
              largest_gap(zeros, NULL, grid.count) == 0.0);
    mg_cholesky_destroy(cholesky);
    free(zeros);
    mg_grid_free(&grid);
}

/* Entries for closed faces would join the two ends of an axis, and fill the factor for nothing. The
 * last two boxes are large enough for CHOLMOD to choose supernodes if it is free to. */
Test(linear, the_matrix_is_no_larger_than_needed_and_has_supernodes_only_in_3d) {
    factor_a_box((const size_t[]){5, 0, 0}, 1);
    cr_assert_eq(spies.matrix_entries, 5 + 3 * 4, "one for a cell, and three for an open face");
    factor_a_box((const size_t[]){48, 48, 0}, 0);
    cr_assert(spies.matrix_entries == spies.matrix_room && !spies.supernodal);
    factor_a_box((const size_t[]){7, 7, 7}, 0);
    cr_assert(spies.matrix_entries == spies.matrix_room && spies.supernodal);
}

/* Twenty terms are summed, here and below. */
static void assert_balanced(const double *right_side) {
    double sum = 0.0;
    for (size_t cell = 0; cell < box.count; cell++) {
        sum += right_side[cell];
    }
    NEAR(sum, 0.0, 20.0 * DBL_EPSILON * largest_gap(right_side, NULL, box.count));
}

/* The limit's matrix is singular but for its raised diagonal, so it would magnify a right side's
 * sum by 1e13. In a refinement the right side is itself little more than rounding. */
Test(linear, the_limit_scheme_keeps_the_constant_out_of_each_solve_with_the_factor) {
    make_box(&box, (const size_t[]){5, 4, 0}, 1, 0.0);
    roughen(&box);
    Solver *solver = must_create(&box.problem);
    spies.inspect_factor_solve = assert_balanced;
    must_step(solver, 1);
    cr_assert_eq(spies.factor_solves, 2, "there must be a refinement to look at");
    const double mean = solver->iterate.integral / solver->grid.fluid_volume;
    NEAR(mean, 0.0, 20.0 * DBL_EPSILON * solver->iterate.largest);
    machgate_destroy(solver);
}
