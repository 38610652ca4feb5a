/* How much the library allocates, and that each allocation can fail. AddressSanitizer finds any
 * leak. FFTW's planner aborts when it has no memory, and cannot be made to do otherwise. */
#include "solver/tests/problems.h"
#include "solver/tests/spies.h"

static Box box;

/* A call that ran out of memory is repeated, and must then give the usual result. */
static bool survives(const machgate_solver *usual, size_t allocation) {
    machgate_solver *solver = NULL;
    machgate_error error;
    spies = (Spies){.refuse = allocation};
    machgate_status status = machgate_create(&box.problem, &solver, &error);
    bool reported = status != MACHGATE_OK;
    if (reported) {
        cr_assert(status == MACHGATE_NO_MEMORY && solver == NULL);
        cr_assert_str_eq(error.message, "out of memory for the grid");
    }
    while (solver != NULL && machgate_view(solver).steps < 2) {
        status = machgate_step(solver, 100.0, 0.0, &error);
        if (status != MACHGATE_OK) {
            cr_assert(status == MACHGATE_NO_MEMORY && !reported, "allocation %zu", allocation);
            cr_assert_str_eq(error.message, "out of memory in the linear solver");
            reported = true;
        }
    }
    cr_assert(reported || !spies.refused_own, "allocation %zu failed in silence", allocation);
    /* A repeated step may have a newer factor, and each solve is good to 1e-12. */
    cr_assert(solver == NULL || distance(&box, solver, usual) <= 1e-11, "allocation %zu",
              allocation);
    machgate_destroy(solver);
    return spies.allocations >= allocation;
}

Test(allocation, each_allocation_can_fail) {
    spy_on_cholmod_memory();
    for (size_t trial = 0; trial < 6; trial++) {
        make_box(&box, (const size_t[]){4, 3, 0}, 2, trial % 2 ? 0.5 : 0.0);
        box.widths[1][1] *= trial < 2 ? 1.5 : 1.0;
        box.problem.linear_solver = trial < 4 ? MACHGATE_FFT : MACHGATE_CHOLMOD;
        spies = (Spies){0};
        machgate_solver *usual = must_create(&box.problem);
        must_step(usual, 2);
        size_t allocation = 1;
        while (survives(usual, allocation)) {
            allocation++;
        }
        cr_assert_gt(allocation, trial < 4 ? 40 : 60);
        machgate_destroy(usual);
    }
}

/* The doubles that the library has asked for since the last call, for each cell. */
static double doubles_a_cell(void) {
    const double doubles = (double)spies.own_bytes / sizeof(double) / (double)box.count;
    spies.own_bytes = 0;
    return doubles;
}

/* Along one axis the ghosts are few, so the count is that of the arrays, and less than 1 more for
 * padding and for what does not grow with the grid. */
Test(allocation, a_cell_costs_only_the_arrays_that_the_scheme_needs) {
    enum { CELLS = 16384 };
    static double widths[CELLS];
    for (size_t i = 0; i < CELLS; i++) {
        widths[i] = 0.1;
    }
    box = (Box){.problem = {.dimensions = 1,
                            .axes = {{CELLS, widths, false}},
                            .eps = 0.5,
                            .gamma = 1.4,
                            .eta1 = 1.5,
                            .linear_solver = MACHGATE_FFT,
                            .mean_density = 1.3},
                .count = CELLS};
    spies.own_bytes = 0;
    Solver *solver = must_create(&box.problem);
    const double geometry = 6.0;
    const double fields = 9.0; /* d, π and u at two levels, two earlier levels, and F */
    const double dense = 2.0;
    const double spectral = 2.0; /* the modes and their eigenvalues */
    cr_assert_lt(doubles_a_cell(), geometry + fields + dense + spectral + 1.0);

    begin_try(solver, 0.01);
    cr_assert_eq(mg_newton_correction(solver), MACHGATE_OK);
    const double jacobian = 4.0;
    const double krylov = 1.0; /* at rest GMRES needs no iteration, and so only its first vector */
    cr_assert_lt(doubles_a_cell(), jacobian + krylov + 1.0);
    cr_assert_eq(mg_newton_correction(solver), MACHGATE_OK);
    cr_assert(doubles_a_cell() == 0.0, "a second correction uses the first one's arrays");
    machgate_destroy(solver);
}
