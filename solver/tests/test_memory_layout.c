/* How the grid and the fields lie in memory. No result shows it, but the speed of a step does. */
#include "solver/tests/problems.h"

#include <stdint.h>

static Box box;

Test(memory_layout, rows_are_aligned_with_the_least_padding) {
    for (size_t length = 1; length <= 9; length++) {
        make_box(&box, (const size_t[]){length, 3, 5}, 0, 0.5);
        Solver *solver = must_create(&box.problem);
        const machgate_state state = machgate_view(solver);
        cr_assert(state.stride[0] == 1 && state.stride[1] % ROW_ALIGNMENT == 0);
        cr_assert(state.stride[1] >= length + 2 && state.stride[1] < length + 2 + ROW_ALIGNMENT);
        cr_assert_eq(state.stride[2], state.stride[1] * (3 + 2), "one ghost layer on each side");
        const double *const fields[] = {state.deviation, state.pressure, state.velocity[0],
                                        state.velocity[2]};
        for (size_t i = 0; i < COUNT(fields); i++) {
            cr_assert_eq((uintptr_t)fields[i] % (ROW_ALIGNMENT * sizeof(double)), 0);
            /* Streams at one place in their 4 KiB pages would compete for one set of the cache. */
            cr_assert(i == 0 || (fields[i] - fields[0]) % 512 != 0);
        }
        machgate_destroy(solver);
    }
}

Test(memory_layout, a_row_of_geometry_shares_the_storage_of_an_equal_row_before_it) {
    make_box(&box, (const size_t[]){3, 5, 0}, 0, 0.5);
    box.widths[1][3] = box.widths[1][4] = 0.5;
    Grid grid;
    cr_assert(mg_grid_build(&grid, &box.problem));
    cr_assert(grid.volume[0] == grid.volume[1] && grid.volume[1] == grid.volume[2]);
    cr_assert(grid.volume[2] != grid.volume[3] && grid.volume[3] == grid.volume[4]);
    cr_assert(grid.volume[2][1] == 0.1 * box.widths[1][2]);
    cr_assert(grid.volume[4][2] == 0.1 * 0.5 && grid.stretched[1] && grid.suits_fft);
    mg_grid_free(&grid);
}

/* A vector that straddles two cache lines costs two loads. Blocks of several sizes are made, since
 * the allocator may align one by luck. */
Test(memory_layout, every_row_of_a_field_starts_on_a_cache_line) {
    Solver *solvers[8];
    for (size_t i = 0; i < COUNT(solvers); i++) {
        make_box(&box, (const size_t[]){5 + i, 3, i % 3}, 0, 0.5);
        const Solver *solver = solvers[i] = must_create(&box.problem);
        const double *const fields[] = {solver->now.deviation, solver->next.pressure,
                                        solver->next.velocity[1], solver->flux[0]};
        for (size_t k = 0; k < COUNT(fields) * solver->grid.rows; k++) {
            cr_assert_eq((uintptr_t)(fields[k % 4] + solver->grid.row_start[k / 4]) % 64, 0);
        }
    }
    for (size_t i = 0; i < COUNT(solvers); i++) {
        machgate_destroy(solvers[i]);
    }
}
