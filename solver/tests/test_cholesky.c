/* The Cholesky factor, against its operator written out a second time. */
#include "solver/tests/problems.h"
#include "solver/tests/spies.h"

static Box box;
static double ripple[MOST_CELLS];
static double compressibility[MOST_CELLS];

Test(cholesky, the_factor_inverts_its_operator_and_is_analysed_once) {
    static const size_t SHAPES[][3] = {{9, 0, 0}, {5, 4, 0}, {4, 3, 2}, {1, 4, 3}};
    for (size_t trial = 0; trial < 2 * COUNT(SHAPES); trial++) {
        make_box(&box, SHAPES[trial / 2], trial % 2 ? 6 : 0, 0.5);
        roughen(&box);
        Solver *solver = must_create(&box.problem);
        Cholesky *cholesky = mg_cholesky_create(&solver->grid);
        make_ripple(solver, ripple);
        for (size_t cell = 0; cell < box.count; cell++) {
            compressibility[cell] = 2.0 + cos((double)cell);
        }
        for (size_t mass = 7; mass < 9; mass++) {
            cr_assert_eq(mg_cholesky_factor(cholesky, compressibility, (double)mass, 0.3),
                         MACHGATE_OK);
            apply_helmholtz(&box, compressibility, (double)mass, 0.3, ripple, solver->residual);
            cr_assert(mg_cholesky_solve(cholesky, solver->residual, solver->correction));
            /* The diagonal is raised by 1e-13 of itself, and the condition number is under 100. */
            cr_assert(largest_gap(solver->correction, ripple, box.count) <= 1e-11);
        }
        cr_assert_eq(spies.analyses, trial + 1);
        cr_assert_eq(mg_cholesky_factor(cholesky, compressibility, -7.0, 0.3), MACHGATE_GAVE_UP);
        mg_cholesky_destroy(cholesky);
        machgate_destroy(solver);
    }
}

static void factor_a_box(const size_t *cells, unsigned walls) {
    make_box(&box, cells, walls, 0.0);
    Grid grid;
    cr_assert(mg_grid_build(&grid, &box.problem));
    double *zeros = calloc(grid.cell_count, sizeof *zeros);
    Cholesky *cholesky = mg_cholesky_create(&grid);
    cr_assert_eq(mg_cholesky_factor(cholesky, zeros, 0.0, 1.0), MACHGATE_OK, "it is singular");
    cr_assert(mg_cholesky_solve(cholesky, zeros, zeros) &&
              largest_gap(zeros, NULL, grid.cell_count) == 0.0);
    mg_cholesky_destroy(cholesky);
    free(zeros);
    mg_grid_free(&grid);
}

/* Entries for closed faces would join the two ends of an axis, and fill the factor for nothing. The
 * last two boxes are large enough for CHOLMOD to choose supernodes if it is free to. */
Test(cholesky, the_matrix_is_no_larger_than_needed_and_has_supernodes_only_in_3d) {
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
Test(cholesky, the_limit_scheme_keeps_the_constant_out_of_each_solve_with_the_factor) {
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
