/* Step 2 of the limit scheme (ε = 0): the Poisson problem  div(uⁿ − η δt ∂πⁿ⁺¹) = 0  for π with
 * zero mean. ρη is η₁ everywhere, so the matrix is δt times one that never changes. */
#include "kernel.h"
#include "state.h"

/* The first correction solves the problem. Any further one removes the rounding of the last. */
enum { MAX_REFINEMENTS = 10 };

/* An update this small beside max(|π|, ρ̄U²) ends a solve whose fluxes cancel to nothing. */
static const double TOLERANCE = 1e-12;

/* In very flat cells, rounding holds the update near DBL_EPSILON times their aspect ratio. One that
 * no longer halves has got there, and need only have half of the digits. */
static const double STALLED_TOLERANCE = 1e-8;

/* A mean this small beside that size is zero. */
static const double CENTRED = 1e-14;

static machgate_status correct_by_factor(Solver *solver) {
    if (solver->factor_dt == 0.0) {
        solver->factor_dt = 1.0;
        const machgate_status status = mg_refactor(solver);
        if (status != MACHGATE_OK) {
            return status;
        }
    }
    const Grid *grid = &solver->grid;
    mg_remove_sum(grid, solver->residual); /* the factor would magnify it, as a constant in π */
    const bool solved = mg_cholesky_solve(solver->cholesky, solver->residual, solver->correction);
    const double mean = mg_integral(grid, solver->correction) / grid->fluid_volume;
    for (size_t cell = 0; cell < grid->count; cell++) {
        solver->correction[cell] = (solver->correction[cell] - mean) / solver->dt;
    }
    return solved ? MACHGATE_OK : MACHGATE_NO_MEMORY;
}

machgate_status mg_solve_limit(Solver *solver) {
    const double dynamic_pressure = solver->law.mean * solver->speed * solver->speed;
    machgate_status status = MACHGATE_OK;
    mg_guess(solver, true);
    double previous = INFINITY;
    for (size_t i = 0; status == MACHGATE_OK && i < MAX_REFINEMENTS; i++) {
        solver->iterations++;
        solver->linear_solves++;
        if (solver->spectral != NULL) {
            mg_spectral_solve(solver->spectral, &solver->team, 0.0, solver->eta1 * solver->dt);
        } else {
            status = correct_by_factor(solver);
        }
        const bool usable = status == MACHGATE_OK && mg_correct(solver);
        const double update = solver->iterate.update;
        const double tolerance = update > 0.5 * previous ? STALLED_TOLERANCE : TOLERANCE;
        const double size = larger(solver->iterate.largest, dynamic_pressure);
        /* A correction far larger than its result leaves its rounding in the mean. */
        const bool centred =
            fabs(solver->iterate.integral) <= CENTRED * size * solver->grid.fluid_volume;
        if (usable && ((solver->iterate.balanced && centred) || update <= tolerance * size)) {
            return MACHGATE_OK;
        }
        previous = update;
    }
    return status == MACHGATE_OK ? MACHGATE_GAVE_UP : status;
}
