/* Step 3, the explicit velocity update, and step 4, the conditions of the energy theorem. */
#include "kernel.h"
#include "state.h"

#include <float.h>

/* With η₁ = 1 and a density that changes only by rounding, η ρ_D is 1 only to that. */
static const double ALMOST_ONE = 1.0 - DBL_EPSILON;

/* uⁿ⁺¹ = uⁿ − (δt/ρ_Dⁿ⁺¹)(transport/|D| + ∂πⁿ⁺¹), where each side of the dual cell adds
 *
 *     inflow += −G⁻        transport += G⁻ (u′ − uⁿ)
 *
 * G is the mean of K's and L's fluxes on that side, signed outward. That also holds on the face's
 * own axis, where K's and L's low faces are the two faces of the cell that the low side cuts.
 *
 * An open face must meet  η ρ_Dⁿ⁺¹ = η₁ ρ_Dⁿ⁺¹/ρ_Dⁿ ≥ 1  and  δt inflow/(|D| ρ_Dⁿ⁺¹) ≤ 1/2. */
INLINED double update_faces(const Solver *solver, size_t row, size_t axis, size_t dimensions) {
    const Grid *grid = &solver->grid;
    const size_t at = grid->row_start[row];
    const size_t length = grid->length;
    const size_t stride[] = {1, grid->stride[1], grid->stride[2]};
    const size_t back = grid->stride[axis];
    const double mean = solver->law.mean;
    const double eta1 = solver->eta1;
    const double dt = solver->dt;
    const double *share = grid->faces[axis].share[row];
    const double *inverse_gap = grid->faces[axis].inverse_gap[row];
    const double *inverse_dual = grid->faces[axis].inverse_dual[row];
    const double *const flux[] = {solver->flux[0], solver->flux[1], solver->flux[2]};
    const double *old = solver->now.deviation;
    const double *d = solver->next.deviation;
    const double *pi = solver->next.pressure;
    const double *u = solver->now.velocity[axis];
    double *u_next = solver->next.velocity[axis];
    double misses = 0.0;
#pragma omp simd reduction(max : misses)
    for (size_t x = 0; x < length; x++) {
        const size_t l = at + x;
        const size_t k = l - back;
        double inflow = 0.0;
        double transport = 0.0;
#pragma GCC unroll 3
        for (size_t across = 0; across < dimensions; across++) {
            const double *f = flux[across];
            const size_t next = stride[across];
            const double low = minus(-0.5 * (f[k] + f[l]));
            const double high = minus(0.5 * (f[k + next] + f[l + next]));
            inflow -= low + high;
            transport += low * (u[l - next] - u[l]) + high * (u[l + next] - u[l]);
        }
        const double density = dual_density(mean, share[x], d[k], d[l]);
        const double gradient = inverse_gap[x] * (pi[l] - pi[k]);
        const double updated = u[l] - dt / density * (transport * inverse_dual[x] + gradient);
        u_next[l] = updated;

        /* inverse_dual is 0 on a closed face, which then meets both conditions. */
        const double room =
            eta1 * density - ALMOST_ONE * dual_density(mean, share[x], old[k], old[l]);
        const double unstable = inverse_dual[x] * room >= 0.0 ? 0.0 : 1.0;
        const double too_fast = dt * inflow * inverse_dual[x] <= 0.5 * density ? 0.0 : 1.0;
        const double overflow = fabs(updated) <= DBL_MAX ? 0.0 : 1.0;
        misses = larger(unstable + too_fast + overflow, misses);
    }
    return misses;
}

/* uⁿ⁺¹ += (δt/ρ_Dⁿ⁺¹)(M − uⁿ S_D): the mass that S adds brings no momentum of its own. False if
 * that overflows. */
static bool add_sources(const Solver *solver, size_t row, size_t axis) {
    const Grid *grid = &solver->grid;
    const double *share = grid->faces[axis].share[row];
    const double *u = solver->now.velocity[axis];
    const double *d = solver->next.deviation;
    const double *s = solver->forcing.mass;
    const double *force = solver->forcing.momentum[axis] + row * grid->length;
    double *u_next = solver->next.velocity[axis];
    bool finite = true;
    for (size_t x = 0; x < grid->length; x++) {
        const size_t l = grid->row_start[row] + x;
        const size_t k = l - grid->stride[axis];
        const double added = dual_density(0.0, share[x], s[k], s[l]);
        const double density = dual_density(solver->law.mean, share[x], d[k], d[l]);
        u_next[l] += solver->dt / density * (force[x] - u[l] * added);
        finite = finite && isfinite(u_next[l]);
    }
    return finite;
}

KERNEL void advance_row(const Solver *solver, size_t row, Peaks *peaks) {
    const size_t dimensions = solver->grid.dimensions;
    for (size_t axis = 0; axis < dimensions; axis++) {
        const double misses = dimensions == 1   ? update_faces(solver, row, axis, 1)
                              : dimensions == 2 ? update_faces(solver, row, axis, 2)
                                                : update_faces(solver, row, axis, 3);
        if (misses > 0.0 || (is_forced(solver) && !add_sources(solver, row, axis))) {
            peaks->of[MISSES] = 1.0;
        }
        mg_spread_row(&solver->grid, solver->next.velocity[axis], row);
    }
    mg_raise_rate(solver, &solver->next, row, peaks);
}

Peaks mg_advance_velocity(const Solver *solver) {
    return mg_sweep(solver, (const Stage[]){advance_row}, 1);
}
