/* The iterate of step 2: its first guess and its corrections. The unknown q is d, from which π
 * follows, or π itself in the limit scheme. */
#include "kernel.h"
#include "state.h"

enum { LARGEST, DEPLETION, INTEGRAL, UPDATE };

static void clear_lanes(const Solver *solver) {
    for (size_t lane = 0; lane < LANES; lane++) {
        mg_cleared_lane(solver, lane);
    }
}

/* Measures a new row of the unknown and gives it its pressure, while the row is in cache. */
KERNEL void settle_row(const Solver *solver, size_t row) {
    const Grid *grid = &solver->grid;
    const size_t at = grid->row_start[row];
    const size_t length = grid->length;
    const double *volume = grid->volume[row];
    const double *q = unknown_of(solver, &solver->next) + at;
    double *largest = solver->lanes[LARGEST];
    double *depletion = solver->lanes[DEPLETION];
    double *integral = solver->lanes[INTEGRAL];
#pragma omp simd
    for (size_t x = 0; x < length; x++) {
        largest[x] = larger(largest[x], fabs(q[x]));
        depletion[x] = larger(depletion[x], -q[x]);
        integral[x] += volume[x] * q[x];
    }
    if (!is_limit(solver)) {
        mg_pressure_estimate(&solver->law, q, solver->next.pressure + at, length);
    }
}

static bool settle(Solver *solver) {
    const Grid *grid = &solver->grid;
    const Level *next = &solver->next;
    solver->iterate = (Iterate){.largest = lane_max(solver->lanes[LARGEST], grid->length),
                                .integral = lane_sum(solver->lanes[INTEGRAL], grid->length),
                                .update = lane_max(solver->lanes[UPDATE], grid->length)};
    bool usable = isfinite(solver->iterate.integral);
    if (!is_limit(solver)) {
        usable = usable && lane_max(solver->lanes[DEPLETION], grid->length) < solver->law.mean;
        mg_fill_ghosts(grid, next->deviation);
        mg_pressure_mend(&solver->law, solver->iterate.largest, next->deviation, next->pressure,
                         grid->field_size);
    }
    mg_fill_ghosts(grid, next->pressure);
    return usable;
}

/* q = qⁿ + first (qⁿ − qⁿ⁻¹) − second (qⁿ⁻¹ − qⁿ⁻²) */
KERNEL void extrapolate_row(const Solver *solver, size_t row, double first, double second) {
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
}

/* The guess is the parabola through the last three levels. The initial level is left out of it: its
 * density need not be in balance with its velocity. */
bool mg_guess(Solver *solver, bool extrapolate) {
    double first = 0.0;
    double second = 0.0;
    if (extrapolate && solver->steps > 2) {
        const double *past = solver->earlier_dt;
        const double bend = solver->dt * (solver->dt + past[0]) / (past[0] + past[1]);
        first = (solver->dt + bend) / past[0];
        second = bend / past[1];
    }
    clear_lanes(solver);
    for (size_t row = 0; row < solver->grid.rows; row++) {
        extrapolate_row(solver, row, first, second);
        settle_row(solver, row);
    }
    return settle(solver);
}

KERNEL void correct_row(const Solver *solver, size_t row, double offset) {
    const size_t length = solver->grid.length;
    const double *volume = solver->grid.volume[row];
    const double *correction = solver->correction + row * length;
    double *q = unknown_of(solver, &solver->next) + solver->grid.row_start[row];
    double *update = solver->lanes[UPDATE];
#pragma omp simd
    for (size_t x = 0; x < length; x++) {
        const double change = (volume[x] > 0.0 ? 1.0 : 0.0) * (correction[x] + offset);
        q[x] += change;
        update[x] = larger(update[x], fabs(change));
    }
}

/* As ε → 0 the mass balance hardly sees a constant added to q. So a correction has zero mean, and
 * the constant is set here: by conservation of mass, or to give the limit pressure zero mean. */
bool mg_correct(Solver *solver) {
    const double offset =
        (solver->conserved - solver->iterate.integral) / solver->grid.fluid_volume;
    clear_lanes(solver);
    for (size_t row = 0; row < solver->grid.rows; row++) {
        correct_row(solver, row, offset);
        settle_row(solver, row);
    }
    return settle(solver);
}
