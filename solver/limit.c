/* Step 2 of the limit scheme (ε = 0): the Poisson problem  div(uⁿ − η δt ∂πⁿ⁺¹) = 0  for π with
 * zero mean. ρη is η₁ everywhere, so the matrix is δt times one that never changes. */
#include "kernel.h"
#include "state.h"

/* The first correction solves the problem. Any further one removes the rounding of the last. */
enum { MAX_REFINEMENTS = 10 };

/* An update this small beside max(|π|, ρ̄U²) ends a solve whose fluxes cancel to nothing. */
static const double TOLERANCE = 1e-12;

static machgate_status correct_by_factor(Solver *solver) {
    if (solver->factor_dt == 0.0) {
        solver->factor_dt = 1.0;
        const machgate_status status = mg_refactor(solver);
        if (status != MACHGATE_OK) {
            return status;
        }
    }
    const Grid *grid = &solver->grid;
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
    mg_balance_mass(solver);
    for (size_t i = 0; status == MACHGATE_OK && i < MAX_REFINEMENTS; i++) {
        solver->iterations++;
        if (solver->spectral != NULL) {
            mg_spectral_solve(solver->spectral, 0.0, solver->eta1 * solver->dt);
        } else {
            status = correct_by_factor(solver);
        }
        if (status == MACHGATE_OK && mg_correct(solver) &&
            (mg_balance_mass(solver) ||
             solver->iterate.update <=
                 TOLERANCE * larger(solver->iterate.largest, dynamic_pressure))) {
            return MACHGATE_OK;
        }
    }
    return status == MACHGATE_OK ? MACHGATE_GAVE_UP : status;
}
