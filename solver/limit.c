/* The mass balance of the limit scheme (ε = 0), which is a Poisson problem for π with zero mean:
 *
 *     (6.9): div(uⁿ − η δt ∂πⁿ⁺¹) = 0
 *
 * That is the balance in mass.c with d = 0, divided by ρ̄|K|. The paper has ρ̄ = 1. Since ρ̄η is η₁ on
 * every face, the matrix is δt times one that never changes. */
#include "kernel.h"
#include "state.h"

/* The first correction solves the problem. Any further one removes the rounding of the last. */
enum { MAX_REFINEMENTS = 10 };

/* Where the fluxes cancel to nothing, the residual never looks small beside them. So a solve also
 * ends when its update is below this fraction of the scale of π, max(|π|, ρ̄U²). */
static const double TOLERANCE = 1e-12;

/* In very flat cells, rounding holds the update near DBL_EPSILON times their aspect ratio. An
 * update that stops halving has reached that floor, and half of the digits are then enough. */
static const double STALLED_TOLERANCE = 1e-8;

/* A mean of π below this fraction of its scale counts as zero. */
static const double MEAN_TOLERANCE = 1e-14;

/* The factor is made once, for δt = 1 and no compressibility. */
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
    if (!mg_cholesky_solve(solver->cholesky, solver->residual, solver->correction)) {
        return MACHGATE_NO_MEMORY;
    }
    const double mean = mg_integral(grid, solver->correction) / grid->fluid_volume;
    for (size_t cell = 0; cell < grid->cell_count; cell++) {
        solver->correction[cell] = (solver->correction[cell] - mean) / solver->dt;
    }
    return MACHGATE_OK;
}

machgate_status mg_solve_limit(Solver *solver) {
    const double dynamic_pressure = solver->law.rho_bar * solver->max_speed * solver->max_speed;
    mg_guess(solver, true);
    double last_update = INFINITY;
    for (size_t i = 0; i < MAX_REFINEMENTS; i++) {
        solver->iterations++;
        solver->linear_solves++;
        if (solver->spectral != NULL) {
            mg_spectral_solve(solver->spectral, &solver->team, 0.0, solver->eta1 * solver->dt);
        } else {
            const machgate_status status = correct_by_factor(solver);
            if (status != MACHGATE_OK) {
                return status;
            }
        }
        const bool usable = mg_correct(solver);
        const double update = solver->iterate.update;
        const double tolerance = update > 0.5 * last_update ? STALLED_TOLERANCE : TOLERANCE;
        const double scale = larger(solver->iterate.largest, dynamic_pressure);
        /* A correction far larger than its result leaves its rounding in the mean. */
        const bool has_zero_mean =
            fabs(solver->iterate.integral) <= MEAN_TOLERANCE * scale * solver->grid.fluid_volume;
        if (usable &&
            ((solver->iterate.balanced && has_zero_mean) || update <= tolerance * scale)) {
            return MACHGATE_OK;
        }
        last_update = update;
    }
    return MACHGATE_GAVE_UP;
}
