/* The FFT solve, against its operator written out a second time. */
#include "solver/tests/problems.h"
#include "solver/tests/spies.h"

#include <fftw3.h>

static Box box;
static double ripple[MOST_CELLS];

Test(spectral, the_fft_inverts_its_operator_and_drops_the_constant) {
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
        double narrowest = INFINITY;
        double length = 0.0;
        for (size_t i = 0; i < box.cells[a]; i++) {
            narrowest = fmin(narrowest, box.widths[a][i]);
            length += box.widths[a][i];
        }
        largest += 4.0 / (narrowest * narrowest);
        least = fmin(least, pow(2.0 / length, 2.0));
    }
    return (mass + diffusion * largest) / (mass + diffusion * least);
}

/* The shapes have layers of several strips, of one strip exactly, and of one cell, and columns of
 * one cell and of many. The last axis is made far finer than the others, and far coarser. */
Test(spectral, the_fft_is_as_exact_as_its_condition_allows_in_any_shape_of_box_or_cell) {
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

Test(spectral, the_fft_is_as_exact_where_the_last_axis_has_unequal_widths) {
    static const size_t SHAPES[][3] = {{2, 0, 0},   {90, 0, 0}, {131, 3, 0}, {64, 2, 0}, {1, 7, 0},
                                       {3, 150, 0}, {9, 15, 3}, {1, 1, 4},   {4, 1, 2}};
    static const double SCALES[] = {1.0, 1e-3, 1e3};
    static const double MASSES[] = {0.0, 7.0, 1e9};
    for (size_t trial = 0; trial < COUNT(SHAPES) * 8 * 9; trial++) {
        const double mass = MASSES[trial / 8 % 3];
        make_box(&box, SHAPES[trial / 8 / 9], (unsigned)(trial % 8), 0.5);
        const size_t last = box.problem.dimensions - 1;
        for (size_t i = 0; i < MOST_CELLS; i++) {
            box.widths[last][i] *= SCALES[trial / 8 / 3 % 3] * (2.0 + sin((double)(i * i + 1)));
        }
        Solver *solver = must_create(&box.problem);
        make_ripple(solver, ripple);
        apply_helmholtz(&box, NULL, mass, 0.3, ripple, solver->residual);
        for (size_t cell = 0; cell < box.count; cell++) {
            solver->residual[cell] += 0.01 * mass * volume_of(solver, cell);
        }
        mg_spectral_solve(solver->spectral, &solver->team, mass, 0.3);
        /* As above. The last layer also takes the rounding of a sum over the others. */
        const double roundings = 10.0 + (double)box.cells[last];
        cr_assert(largest_gap(solver->correction, ripple, box.count) <=
                      roundings * DBL_EPSILON * condition_of(mass, 0.3),
                  "trial %zu", trial);
        machgate_destroy(solver);
    }
}

/* Rounding must not start a flow along an axis on which nothing depends. */
Test(spectral, the_fft_gives_equal_layers_for_equal_layers) {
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
Test(spectral, the_fft_is_planned_as_unaligned_only_for_layers_of_odd_size) {
    static const size_t SHAPES[][4] = {{5, 4, 0, 1}, {6, 3, 0, 0}, {3, 5, 2, 1}, {3, 2, 3, 0}};
    for (size_t i = 0; i < COUNT(SHAPES); i++) {
        make_box(&box, SHAPES[i], 0, 0.5);
        machgate_destroy(must_create(&box.problem));
        cr_assert_eq((spies.fft_flags & FFTW_UNALIGNED) != 0, SHAPES[i][3] == 1, "shape %zu", i);
    }
}
