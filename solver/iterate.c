/* The iterates of the mass balance's solve: the first guess, and its corrections. The unknown q is
 * d, from which π follows, or π itself in the limit scheme. */
#include "kernel.h"
#include "state.h"

/* Measures a new row of the unknown and gives it its pressure, while the row is in cache. */
KERNEL void finish_row(const Solver *solver, size_t row, Maxima *maxima) {
    const Grid *grid = &solver->grid;
    const size_t start = grid->row_start[row];
    const size_t length = grid->row_length;
    const double *q = unknown_of(solver, &solver->next) + start;
    double largest = 0.0;
    double depletion = 0.0;
#pragma omp simd reduction(max : largest, depletion)
    for (size_t x = 0; x < length; x++) {
        largest = larger(fabs(q[x]), largest);
        depletion = larger(-q[x], depletion);
    }
    maxima->of[UNKNOWN] = larger(largest, maxima->of[UNKNOWN]);
    maxima->of[DEPLETION] = larger(depletion, maxima->of[DEPLETION]);
    solver->row_sums[row] = mg_dot(grid->volume[row], q, length);
    if (!is_limit(solver)) {
        mg_pressure(&solver->law, largest, q, solver->next.pressure + start, length);
        mg_fill_row_ghosts(grid, solver->next.deviation, row);
    }
    mg_fill_row_ghosts(grid, solver->next.pressure, row);
}

/* Makes a new iterate, its fluxes and its residual, in one sweep. */
static bool evaluate_iterate(Solver *solver, Stage set_unknown, Stage set_fluxes) {
    const Stage stages[] = {set_unknown, set_fluxes, mg_set_residual};
    const Maxima maxima = mg_sweep(solver, stages, 3);
    solver->iterate = (Iterate){.largest = maxima.of[UNKNOWN],
                                .integral = sum_of(solver->row_sums, solver->grid.rows),
                                .update = maxima.of[UPDATE],
                                .balanced = mg_is_balanced(&maxima)};
    return isfinite(solver->iterate.integral) &&
           (is_limit(solver) || maxima.of[DEPLETION] < solver->law.rho_bar);
}

/* q = qⁿ + first (qⁿ − qⁿ⁻¹) − second (qⁿ⁻¹ − qⁿ⁻²) */
KERNEL void extrapolate_row(const Solver *solver, size_t row, Maxima *maxima) {
    const double first = solver->guess_weights[0];
    const double second = solver->guess_weights[1];
    const size_t start = solver->grid.row_start[row];
    const size_t length = solver->grid.row_length;
    const double *now = unknown_of(solver, &solver->now) + start;
    const double *before = solver->earlier[0] + start;
    const double *oldest = solver->earlier[1] + start;
    double *q = unknown_of(solver, &solver->next) + start;
#pragma omp simd
    for (size_t x = 0; x < length; x++) {
        q[x] = now[x] + first * (now[x] - before[x]) - second * (before[x] - oldest[x]);
    }
    finish_row(solver, row, maxima);
}

/* The guess is qⁿ or, to extrapolate, the parabola through the last three levels. The initial level
 * is never one of those, since its density need not be in balance with its velocity. */
bool mg_guess(Solver *solver, bool extrapolate) {
    solver->guess_weights[0] = 0.0;
    solver->guess_weights[1] = 0.0;
    if (extrapolate && solver->steps > 2) {
        const double *past = solver->earlier_dt;
        const double bend = solver->dt * (solver->dt + past[0]) / (past[0] + past[1]);
        solver->guess_weights[0] = (solver->dt + bend) / past[0];
        solver->guess_weights[1] = bend / past[1];
    }
    return evaluate_iterate(solver, extrapolate_row, mg_set_first_fluxes);
}

/* As ε → 0 the mass balance hardly sees a constant added to q. So a correction has zero mean, and
 * the constant is set here: by conservation of mass, or to give the limit pressure zero mean. */
KERNEL void correct_row(const Solver *solver, size_t row, Maxima *maxima) {
    const double offset =
        (solver->conserved_integral - solver->iterate.integral) / solver->grid.fluid_volume;
    const size_t length = solver->grid.row_length;
    const double *volume = solver->grid.volume[row];
    const double *correction = solver->correction + row * length;
    double *q = unknown_of(solver, &solver->next) + solver->grid.row_start[row];
    double update = maxima->of[UPDATE];
#pragma omp simd reduction(max : update)
    for (size_t x = 0; x < length; x++) {
        const double change = (volume[x] > 0.0 ? 1.0 : 0.0) * (correction[x] + offset);
        q[x] += change;
        update = larger(fabs(change), update);
    }
    maxima->of[UPDATE] = update;
    finish_row(solver, row, maxima);
}

bool mg_correct(Solver *solver) {
    return evaluate_iterate(solver, correct_row, mg_set_fluxes);
}
