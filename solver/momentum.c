/* Step 3, the explicit velocity update, and step 4, the conditions of the energy theorem. */
#include "kernel.h"
#include "state.h"

#include <float.h>

/* With η₁ = 1 and a density that changes only by rounding, η ρ_D is 1 only to that. */
static const double ALMOST_ONE = 1.0 - DBL_EPSILON;

/* uⁿ⁺¹ = uⁿ − (δt/ρ_Dⁿ⁺¹)(transport/|D| + ∂πⁿ⁺¹ − M + uⁿ S_D), where each side of D adds
 *
 *     inflow += −G⁻        transport += G⁻ (u′ − uⁿ)
 *
 * G is the mean of K's and L's fluxes on that side, signed outward. That also holds on the face's
 * own axis, where K's and L's low faces are the two faces of the cell that the low side cuts. The
 * mass that S adds brings no momentum of its own.
 *
 * An open face must meet  η ρ_Dⁿ⁺¹ = η₁ ρ_Dⁿ⁺¹/ρ_Dⁿ ≥ 1  and  δt inflow/(|D| ρ_Dⁿ⁺¹) ≤ 1/2. */
INLINED void update_faces(const Solver *solver, size_t row, size_t axis, size_t dimensions,
                          bool forced, Peaks *peaks) {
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
    const double *s = solver->forcing.mass;
    const double *force = solver->forcing.momentum[axis];
    double *u_next = solver->next.velocity[axis];
    double miss = peaks->of[MISS];
    double zero_if_finite = 0.0;
#pragma omp simd reduction(max : miss) reduction(+ : zero_if_finite)
    for (size_t x = 0; x < length; x++) {
        const size_t l = at + x;
        const size_t k = l - back;
        const double density = dual_density(mean, share[x], d[k], d[l]);
        double twice_inflow = -0.0;
        double twice_transport = -0.0;
#pragma GCC unroll 3
        for (size_t across = 0; across < dimensions; across++) {
            /* NOLINTNEXTLINE(clang-analyzer-core.*): there are at most three axes */
            const double *f = flux[across];
            const size_t next = stride[across];
            const double low = plus(f[k] + f[l]);
            const double high = minus(f[k + next] + f[l + next]);
            twice_inflow += low - high;
            twice_transport += low * (u[l] - u[l - next]) + high * (u[l + next] - u[l]);
        }
        double drag = twice_transport * (0.5 * inverse_dual[x]) + inverse_gap[x] * (pi[l] - pi[k]);
        if (forced) {
            drag -= force[row * length + x] - u[l] * dual_density(0.0, share[x], s[k], s[l]);
        }
        const double updated = u[l] - dt / density * drag;

        /* inverse_dual is 0 on a closed face, which then meets both conditions. */
        const double lack =
            ALMOST_ONE * dual_density(mean, share[x], old[k], old[l]) - eta1 * density;
        const double excess = dt * twice_inflow * inverse_dual[x] - density;
        miss = larger(larger(inverse_dual[x] * lack, excess), miss);
        zero_if_finite += updated - updated;
        u_next[l] = updated;
    }
    peaks->of[MISS] = zero_if_finite == 0.0 ? miss : (double)INFINITY;
}

KERNEL void advance_row(const Solver *solver, size_t row, Peaks *peaks) {
    const size_t dimensions = solver->grid.dimensions;
    for (size_t axis = 0; axis < dimensions; axis++) {
        if (is_forced(solver)) {
            update_faces(solver, row, axis, dimensions, true, peaks);
        } else if (dimensions == 1) {
            update_faces(solver, row, axis, 1, false, peaks);
        } else if (dimensions == 2) {
            update_faces(solver, row, axis, 2, false, peaks);
        } else {
            update_faces(solver, row, axis, 3, false, peaks);
        }
        mg_spread_row(&solver->grid, solver->next.velocity[axis], row);
        mg_raise_rate(solver, row, axis, peaks);
    }
}

Peaks mg_advance_velocity(const Solver *solver) {
    return mg_sweep(solver, (const Stage[]){advance_row}, 1);
}
