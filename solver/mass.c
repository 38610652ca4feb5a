/* The mass balance of step 2:  |K|(ρⁿ⁺¹ − ρⁿ)/δt + (sum of F out of K) = |K| S. */
#include "mass.h"

#include "state.h"

/* A residual this small beside the largest flux is the rounding of the fluxes' sum. */
static const double ROUND_OFF = 1e-14;

/* F = |σ|(ρ_Kⁿ⁺¹ v₊ + ρ_Lⁿ⁺¹ v₋), with the velocity shift s = η δt ∂πⁿ⁺¹ */
KERNEL void compute_fluxes(const Solver *solver, size_t row, size_t axis, double *largest) {
    const Grid *grid = &solver->grid;
    const size_t at = grid->row_start[row];
    const size_t length = grid->length;
    const double mean = solver->law.mean;
    const double dt = solver->dt;
    const double *area = grid->faces[axis].area[row];
    const double *inverse_gap = grid->faces[axis].inverse_gap[row];
    const double *u = solver->now.velocity[axis] + at;
    const double *eta = solver->eta[axis] + at;
    const double *d_l = solver->next.deviation + at;
    const double *d_k = d_l - grid->stride[axis];
    const double *pi_l = solver->next.pressure + at;
    const double *pi_k = pi_l - grid->stride[axis];
    double *flux = solver->flux[axis] + at;
#pragma omp simd
    for (size_t x = 0; x < length; x++) {
        const double shift = eta[x] * dt * inverse_gap[x] * (pi_l[x] - pi_k[x]);
        const double through = area[x] * ((mean + d_k[x]) * forward_velocity(u[x], shift) +
                                          (mean + d_l[x]) * backward_velocity(u[x], shift));
        flux[x] = through;
        largest[x] = larger(largest[x], fabs(through));
    }
}

/* residual = |K|(ρⁿ − ρⁿ⁺¹)/δt + |K| S − (sum of F out of K). Counts the cells where it is too
 * large. S is not folded into ρⁿ, whose rounding it would then swamp at low Mach number. */
KERNEL void compute_residual(const Solver *solver, size_t row, double allowed, double *misses) {
    const Grid *grid = &solver->grid;
    const size_t at = grid->row_start[row];
    const size_t length = grid->length;
    const double inverse_dt = 1.0 / solver->dt;
    const double *volume = grid->volume[row];
    const double *old = solver->now.deviation + at;
    const double *d = solver->next.deviation + at;
    double *residual = solver->residual + row * length;
#pragma omp simd
    for (size_t x = 0; x < length; x++) {
        residual[x] = volume[x] * (old[x] - d[x]) * inverse_dt;
    }
    if (is_forced(solver)) {
        const double *source = solver->forcing.mass + at;
#pragma omp simd
        for (size_t x = 0; x < length; x++) {
            residual[x] += volume[x] * source[x];
        }
    }
    for (size_t axis = 0; axis < grid->dimensions; axis++) {
        const double *low = solver->flux[axis] + at;
        const double *high = low + grid->stride[axis];
#pragma omp simd
        for (size_t x = 0; x < length; x++) {
            residual[x] -= high[x] - low[x];
        }
    }
#pragma omp simd
    for (size_t x = 0; x < length; x++) {
        misses[x] += fabs(residual[x]) <= allowed ? 0.0 : 1.0;
    }
}

bool mg_balance_mass(Solver *solver) {
    const Grid *grid = &solver->grid;
    double *largest = mg_cleared_lane(solver, 0);
    for (size_t row = 0; row < grid->rows; row++) {
        for (size_t axis = 0; axis < grid->dimensions; axis++) {
            compute_fluxes(solver, row, axis, largest);
        }
    }
    for (size_t axis = 0; axis < grid->dimensions; axis++) {
        mg_fill_ghosts(grid, solver->flux[axis]);
    }

    const double allowed = ROUND_OFF * lane_max(largest, grid->length);
    double *misses = mg_cleared_lane(solver, 1);
    for (size_t row = 0; row < grid->rows; row++) {
        compute_residual(solver, row, allowed, misses);
    }
    return lane_sum(misses, grid->length) == 0.0;
}
