/* The iterate of step 2: its first guess and its corrections. The unknown q is d, from which π
 * follows, or π itself in the limit scheme. */
#include "kernel.h"
#include "state.h"

/* Measures a new row of the unknown and gives it its pressure, while the row is in cache. */
KERNEL void settle_row(const Solver *solver, size_t row, Peaks *peaks) {
    const Grid *grid = &solver->grid;
    const size_t at = grid->row_start[row];
    const size_t length = grid->length;
    const double *q = unknown_of(solver, &solver->next) + at;
    double largest = 0.0;
    double depletion = 0.0;
#pragma omp simd reduction(max : largest, depletion)
    for (size_t x = 0; x < length; x++) {
        largest = larger(fabs(q[x]), largest);
        depletion = larger(-q[x], depletion);
    }
    peaks->of[SIZE] = larger(largest, peaks->of[SIZE]);
    peaks->of[DEPLETION] = larger(depletion, peaks->of[DEPLETION]);
    solver->row_sums[row] = mg_dot(grid->volume[row], q, length);
    if (!is_limit(solver)) {
        mg_pressure(&solver->law, largest, q, solver->next.pressure + at, length);
        mg_spread_row(grid, solver->next.deviation, row);
    }
    mg_spread_row(grid, solver->next.pressure, row);
}

/* `change` makes each row of the new iterate, and the mass balance follows it through the grid. */
static bool renew(Solver *solver, Stage change, Stage fluxes) {
    const Peaks peaks = mg_sweep(solver, (const Stage[]){change, fluxes, mg_set_residual}, 3);
    solver->iterate = (Iterate){.largest = peaks.of[SIZE],
                                .integral = sum_of(solver->row_sums, solver->grid.rows),
                                .update = peaks.of[UPDATE],
                                .balanced = mg_is_balanced(&peaks)};
    return isfinite(solver->iterate.integral) &&
           (is_limit(solver) || peaks.of[DEPLETION] < solver->law.mean);
}

/* q = qⁿ + first (qⁿ − qⁿ⁻¹) − second (qⁿ⁻¹ − qⁿ⁻²) */
KERNEL void extrapolate_row(const Solver *solver, size_t row, Peaks *peaks) {
    const double first = solver->weights[0];
    const double second = solver->weights[1];
    const size_t at = solver->grid.row_start[row];
    const size_t length = solver->grid.length;
    const double *now = unknown_of(solver, &solver->now) + at;
    const double *before = solver->earlier[0] + at;
    const double *oldest = solver->earlier[1] + at;
    double *q = unknown_of(solver, &solver->next) + at;
#pragma omp simd
    for (size_t x = 0; x < length; x++) {
        q[x] = now[x] + first * (now[x] - before[x]) - second * (before[x] - oldest[x]);
    }
    settle_row(solver, row, peaks);
}

/* The guess is the parabola through the last three levels. The initial level is left out of it: its
 * density need not be in balance with its velocity. */
bool mg_guess(Solver *solver, bool extrapolate) {
    solver->weights[0] = solver->weights[1] = 0.0;
    if (extrapolate && solver->steps > 2) {
        const double *past = solver->earlier_dt;
        const double bend = solver->dt * (solver->dt + past[0]) / (past[0] + past[1]);
        solver->weights[0] = (solver->dt + bend) / past[0];
        solver->weights[1] = bend / past[1];
    }
    return renew(solver, extrapolate_row, mg_start_fluxes);
}

/* As ε → 0 the mass balance hardly sees a constant added to q. So a correction has zero mean, and
 * the constant is set here: by conservation of mass, or to give the limit pressure zero mean. */
KERNEL void correct_row(const Solver *solver, size_t row, Peaks *peaks) {
    const double offset =
        (solver->conserved - solver->iterate.integral) / solver->grid.fluid_volume;
    const size_t length = solver->grid.length;
    const double *volume = solver->grid.volume[row];
    const double *correction = solver->correction + row * length;
    double *q = unknown_of(solver, &solver->next) + solver->grid.row_start[row];
    double update = peaks->of[UPDATE];
#pragma omp simd reduction(max : update)
    for (size_t x = 0; x < length; x++) {
        const double change = (volume[x] > 0.0 ? 1.0 : 0.0) * (correction[x] + offset);
        q[x] += change;
        update = larger(fabs(change), update);
    }
    peaks->of[UPDATE] = update;
    settle_row(solver, row, peaks);
}

bool mg_correct(Solver *solver) {
    return renew(solver, correct_row, mg_set_fluxes);
}
