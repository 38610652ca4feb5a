/* One step: choose δt, solve for the density, update the velocity, and accept or halve. */
#include "kernel.h"
#include "state.h"

/* δt = left / max(1, ceil(left/rule − 1e-9)).
 * Equal steps matter: a short last step multiplies ρ − ρ̄ by the inverse of its fraction. The 1e-9
 * keeps rounding from adding a step when the rule divides the time left. */
static double step_length(double left, double rate) {
    return left / larger(1.0, ceil(left * rate - 1e-9));
}

/* Finishes a try whose density is known, unless it breaks a condition of the energy theorem. */
static bool accept(Solver *solver, double time) {
    const Peaks peaks = mg_advance_velocity(solver);
    if (peaks.of[MISS] > 0.0) {
        return false;
    }
    solver->speed = peaks.of[SPEED];
    solver->rate = peaks.of[RATE];
    const Level before = solver->now;
    solver->now = solver->next;
    solver->next = before;

    /* The unknown that was just replaced joins the history, and the oldest array is used again. */
    double **spare = is_limit(solver) ? &solver->next.pressure : &solver->next.deviation;
    *spare = solver->earlier[1];
    solver->earlier[1] = solver->earlier[0];
    solver->earlier[0] = unknown_of(solver, &before);
    solver->earlier_dt[1] = solver->earlier_dt[0];
    solver->earlier_dt[0] = solver->dt;

    solver->time = time;
    solver->steps++;
    return true;
}

machgate_status machgate_step(machgate_solver *solver, double stop, double dt,
                              machgate_error *error) {
    const double left = stop - solver->time;
    if (!(left > 0.0 && isfinite(left) && dt >= 0.0)) {
        return mg_fail(error, MACHGATE_INVALID, "cannot step from t = %g to %g with dt = %g",
                       solver->time, stop, dt);
    }
    solver->dt = step_length(left, dt > 0.0 ? 1.0 / dt : solver->rate);
    solver->iterations = solver->linear_solves = 0;

    const char *cause = solver->steps < MACHGATE_MAX_STEPS ? "the step is too short to advance t"
                                                           : "the limit of ten million steps";
    size_t halvings = 0;
    while (solver->steps < MACHGATE_MAX_STEPS && halvings < MACHGATE_MAX_REJECTIONS &&
           solver->time + solver->dt > solver->time) {
        const double arrival = solver->dt == left ? stop : solver->time + solver->dt;
        if (is_forced(solver) && !mg_take_sources(solver, arrival)) {
            return mg_fail(error, MACHGATE_INVALID, "a source is not finite at t = %g", arrival);
        }
        const machgate_status status =
            is_limit(solver) ? mg_solve_limit(solver) : mg_solve_density(solver);
        if (status == MACHGATE_NO_MEMORY) {
            return mg_fail(error, status, "out of memory in the linear solver");
        }
        if (status == MACHGATE_OK && accept(solver, arrival)) {
            solver->rejections += halvings;
            return MACHGATE_OK;
        }
        if (solver->watcher != NULL) {
            const machgate_state tried = mg_view(solver, &solver->next, solver->dt);
            solver->watcher(solver->watcher_context, &tried, status == MACHGATE_OK);
        }
        cause = status == MACHGATE_OK ? "the conditions of the energy theorem do not hold"
                                      : "the mass balance does not converge";
        solver->dt /= 2.0;
        halvings++;
    }
    return mg_fail(error, MACHGATE_GAVE_UP, "gave up on step %zu at t = %g after %zu halvings: %s",
                   solver->steps + 1, solver->time, halvings, cause);
}
