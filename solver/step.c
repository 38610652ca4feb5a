/* One step: choose δt, solve the mass balance (4.1), update the velocity by (4.4), and then accept
 * the try or halve δt. The paper has no rejections: it relies on the step rule (7.2) alone. */
#include "kernel.h"
#include "state.h"

/* Cuts the time left into the fewest equal steps that are no longer than 1/rate.
 * Equal steps matter: a short last step multiplies ρ − ρ̄ by the inverse of its fraction. The 1e-9
 * keeps rounding from adding a step when 1/rate divides the time left. */
static double step_length(double left, double rate) {
    return left / larger(1.0, ceil(left * rate - 1e-9));
}

/* Finishes a try whose density is known. Returns false if it breaks a condition of Theorem 4.5. */
static bool accept(Solver *solver, double time) {
    const Maxima maxima = mg_update_velocity(solver);
    if (maxima.of[VIOLATION] > 0.0) {
        return false;
    }
    solver->max_speed = maxima.of[SPEED];
    solver->rate = maxima.of[RATE];
    const Level before = solver->now;
    solver->now = solver->next;
    solver->next = before;

    /* qⁿ joins the earlier levels, and the array of qⁿ⁻² takes its place in the next level. */
    double **next_unknown = is_limit(solver) ? &solver->next.pressure : &solver->next.deviation;
    *next_unknown = solver->earlier[1];
    solver->earlier[1] = solver->earlier[0];
    solver->earlier[0] = unknown_of(solver, &before);
    solver->earlier_dt[1] = solver->earlier_dt[0];
    solver->earlier_dt[0] = solver->dt;

    solver->time = time;
    solver->steps++;
    return true;
}

static machgate_status give_up(const Solver *solver, size_t halvings, const char *cause,
                               machgate_error *error) {
    return mg_fail(error, MACHGATE_GAVE_UP, "gave up on step %zu at t = %g after %zu halvings: %s",
                   solver->steps + 1, solver->time, halvings, cause);
}

machgate_status machgate_step(machgate_solver *solver, double stop, double dt,
                              machgate_error *error) {
    const double left = stop - solver->time;
    if (!(left > 0.0 && isfinite(left) && dt >= 0.0)) {
        return mg_fail(error, MACHGATE_INVALID, "cannot step from t = %g to %g with dt = %g",
                       solver->time, stop, dt);
    }
    solver->dt = step_length(left, dt > 0.0 ? 1.0 / dt : solver->rate);
    solver->iterations = 0;
    solver->linear_solves = 0;
    if (solver->steps >= MACHGATE_MAX_STEPS) {
        return give_up(solver, 0, "the limit of ten million steps", error);
    }

    const char *cause = "the step is too short to advance t";
    size_t halvings = 0;
    while (halvings < MACHGATE_MAX_REJECTIONS && solver->time + solver->dt > solver->time) {
        const double arrival = solver->dt == left ? stop : solver->time + solver->dt;
        if (is_forced(solver) && !mg_evaluate_sources(solver, arrival)) {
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
    return give_up(solver, halvings, cause, error);
}
