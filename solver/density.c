/* Solves the mass balance (4.1) for ρⁿ⁺¹ when ε > 0. The paper uses Newton's method. Where the FFT
 * can be used, a cheaper fixed-point iteration is tried first, which solves the same equations. */
#include "kernel.h"
#include "state.h"

#include <float.h>

enum { MAX_ITERATIONS = 50 };

/* The rounding of π can hold the residual above round-off, so a solve also ends when its update is
 * below a tolerance times the scale of d. Newton's next update would be far smaller. That of the
 * fixed point may be half as large, so it has a tighter tolerance while it still contracts. */
static const double TOLERANCE = 1e-12;
static const double CONTRACTING_TOLERANCE = 1e-14;

/* The fixed point is given up when an update is more than this fraction of the one before. */
static const double CONTRACTION = 0.5;

/* The scale of d is max |d|. As that may relax to 0, it has a floor: the d that the flow's dynamic
 * pressure would cause, ρ̄U²ε²/p′(ρ̄). The floor must stay below a d that would change the fluxes by
 * their own size. So it is at most the density that a step moves, and it shrinks once a step
 * crosses more than a cell. A step of 1/rate crosses at most a sixth of a cell. */
static double deviation_scale(const Solver *solver) {
    const double dynamic_pressure = solver->law.rho_bar * solver->max_speed * solver->max_speed;
    const double cells_crossed = solver->dt * solver->rate / 6.0;
    const double from_flow = dynamic_pressure / solver->law.stiffness / larger(1.0, cells_crossed);
    const double moved = solver->law.rho_bar * smaller(1.0, cells_crossed);
    return larger(solver->iterate.largest, smaller(from_flow, moved));
}

/* Corrects by the Jacobian of a fluid at rest, |K|/δt − η₁ δt π′(ρ̄) |K| Δ, which the FFT inverts.
 * Upwinding adds a diffusion of |u|h/2. Including a typical value of that, with h estimated from
 * the step rule, saves a fifth of the iterations. */
static machgate_status fixed_point(Solver *solver) {
    const double speed = solver->max_speed;
    const double upwinding = 3.0 * speed * (speed / larger(solver->rate, DBL_MIN));
    bool usable = mg_guess(solver, true);
    double last_update = INFINITY;
    for (size_t i = 0; usable && i < MAX_ITERATIONS; i++) {
        solver->iterations++;
        solver->linear_solves++;
        mg_spectral_solve(solver->spectral, &solver->team, 1.0 / solver->dt,
                          solver->eta1 * solver->dt * solver->law.stiffness + upwinding);
        usable = mg_correct(solver);
        const double update = solver->iterate.update;
        const bool contracting = update <= CONTRACTION * last_update;
        const double tolerance = contracting ? CONTRACTING_TOLERANCE : 0.1 * TOLERANCE;
        if (usable && (solver->iterate.balanced || update <= tolerance * deviation_scale(solver))) {
            return MACHGATE_OK;
        }
        usable = usable && contracting;
        last_update = update;
    }
    return MACHGATE_GAVE_UP;
}

/* Shortens a correction so that no cell loses more than nine tenths of its density.
 * Returns whether it had to. */
static bool damp(const Solver *solver) {
    const Grid *grid = &solver->grid;
    double loss = 0.0;
    for (size_t row = 0; row < grid->rows; row++) {
        const double *d = solver->next.deviation + grid->row_start[row];
        const double *correction = solver->correction + row * grid->row_length;
        for (size_t x = 0; x < grid->row_length; x++) {
            loss = larger(loss, -correction[x] / (solver->law.rho_bar + d[x]));
        }
    }
    const double fraction = 0.9 / larger(loss, 0.9);
    for (size_t cell = 0; cell < grid->cell_count; cell++) {
        solver->correction[cell] *= fraction;
    }
    return fraction < 1.0;
}

static machgate_status newton(Solver *solver, bool extrapolate) {
    bool usable = mg_guess(solver, extrapolate);
    for (size_t i = 0; usable && i < MAX_ITERATIONS; i++) {
        solver->iterations++;
        const machgate_status status = mg_newton_correction(solver);
        if (status != MACHGATE_OK) {
            return status;
        }
        const bool damped = damp(solver);
        usable = mg_correct(solver);
        const bool small = solver->iterate.update <= TOLERANCE * deviation_scale(solver);
        if (usable && (solver->iterate.balanced || (small && !damped))) {
            return MACHGATE_OK;
        }
    }
    return MACHGATE_GAVE_UP;
}

/* The first attempt starts from the extrapolated guess. If it fails, Newton's method starts again
 * from ρⁿ, which is always positive. */
machgate_status mg_solve_density(Solver *solver) {
    const machgate_status status =
        solver->spectral != NULL ? fixed_point(solver) : newton(solver, true);
    return status == MACHGATE_GAVE_UP ? newton(solver, false) : status;
}
