/* Step 3, the explicit velocity update, and step 4, the conditions of the energy theorem. */
#include "kernel.h"
#include "state.h"

#include <float.h>

/* With η₁ = 1 and a density that stays as it is, η ρ_D is 1 only to rounding. */
static const double ALMOST_ONE = 1.0 - DBL_EPSILON;

/* Adds the two sides of each dual cell that lie along the axis `across`:
 *
 *     inflow += −G⁻        transport += G⁻ (u′ − uⁿ)
 *
 * G is the mean of K's and L's fluxes on that side, signed outward. That also holds on the face's
 * own axis, where K's and L's low faces are the two faces of the cell that the low side cuts. */
KERNEL void add_sides(const Solver *solver, size_t row, size_t axis, size_t across, double *inflow,
                      double *transport) {
    const Grid *grid = &solver->grid;
    const size_t at = grid->row_start[row];
    const size_t length = grid->length;
    const double *u = solver->now.velocity[axis] + at;
    const double *u_low = u - grid->stride[across];
    const double *u_high = u + grid->stride[across];
    const double *low_l = solver->flux[across] + at;
    const double *low_k = low_l - grid->stride[axis];
    const double *high_l = low_l + grid->stride[across];
    const double *high_k = low_k + grid->stride[across];
#pragma omp simd
    for (size_t x = 0; x < length; x++) {
        const double low = minus(-0.5 * (low_k[x] + low_l[x]));
        const double high = minus(0.5 * (high_k[x] + high_l[x]));
        inflow[x] -= low + high;
        transport[x] += low * (u_low[x] - u[x]) + high * (u_high[x] - u[x]);
    }
}

/* transport += |D|(uⁿ S_D − M): the mass that S adds brings no momentum of its own. */
static void add_sources(const Solver *solver, size_t row, size_t axis, double *transport) {
    const Grid *grid = &solver->grid;
    const double *share = grid->faces[axis].share[row];
    const double *inverse_dual = grid->faces[axis].inverse_dual[row];
    const double *u = solver->now.velocity[axis] + grid->row_start[row];
    const double *s_l = solver->forcing.mass + grid->row_start[row];
    const double *s_k = s_l - grid->stride[axis];
    const double *force = solver->forcing.momentum[axis] + row * grid->length;
    for (size_t x = 0; x < grid->length; x++) {
        const double added = dual_density(0.0, share[x], s_k[x], s_l[x]);
        transport[x] += inverse_dual[x] > 0.0 ? (u[x] * added - force[x]) / inverse_dual[x] : 0.0;
    }
}

/* uⁿ⁺¹ = uⁿ − (δt/ρ_Dⁿ⁺¹)(transport/|D| + ∂πⁿ⁺¹)
 *
 * Counts the open faces that miss  η ρ_Dⁿ⁺¹ ≥ 1  or  δt inflow/(|D| ρ_Dⁿ⁺¹) ≤ 1/2. */
KERNEL void update_faces(const Solver *solver, size_t row, size_t axis, const double *inflow,
                         const double *transport, double *misses) {
    const Grid *grid = &solver->grid;
    const size_t at = grid->row_start[row];
    const size_t length = grid->length;
    const double mean = solver->law.mean;
    const double dt = solver->dt;
    const double *share = grid->faces[axis].share[row];
    const double *inverse_gap = grid->faces[axis].inverse_gap[row];
    const double *inverse_dual = grid->faces[axis].inverse_dual[row];
    const double *eta = solver->eta[axis] + at;
    const double *d_l = solver->next.deviation + at;
    const double *d_k = d_l - grid->stride[axis];
    const double *pi_l = solver->next.pressure + at;
    const double *pi_k = pi_l - grid->stride[axis];
    const double *u = solver->now.velocity[axis] + at;
    double *u_next = solver->next.velocity[axis] + at;
#pragma omp simd
    for (size_t x = 0; x < length; x++) {
        const double density = dual_density(mean, share[x], d_k[x], d_l[x]);
        const double gradient = inverse_gap[x] * (pi_l[x] - pi_k[x]);
        const double updated = u[x] - dt / density * (transport[x] * inverse_dual[x] + gradient);
        u_next[x] = updated;

        /* inverse_dual is 0 on a closed face, which then meets both conditions. */
        const double unstable =
            inverse_dual[x] * (eta[x] * density - ALMOST_ONE) >= 0.0 ? 0.0 : 1.0;
        const double too_fast = dt * inflow[x] * inverse_dual[x] <= 0.5 * density ? 0.0 : 1.0;
        const double overflow = fabs(updated) <= DBL_MAX ? 0.0 : 1.0;
        misses[x] += unstable + too_fast + overflow;
    }
}

bool mg_advance_velocity(Solver *solver) {
    const Grid *grid = &solver->grid;
    double *misses = mg_cleared_lane(solver, 0);
    for (size_t row = 0; row < grid->rows; row++) {
        for (size_t axis = 0; axis < grid->dimensions; axis++) {
            double *inflow = mg_cleared_lane(solver, 1);
            double *transport = mg_cleared_lane(solver, 2);
            for (size_t across = 0; across < grid->dimensions; across++) {
                add_sides(solver, row, axis, across, inflow, transport);
            }
            if (is_forced(solver)) {
                add_sources(solver, row, axis, transport);
            }
            update_faces(solver, row, axis, inflow, transport, misses);
        }
    }
    for (size_t axis = 0; axis < grid->dimensions; axis++) {
        mg_fill_ghosts(grid, solver->next.velocity[axis]);
    }
    return lane_sum(misses, grid->length) == 0.0;
}
