/* The explicit velocity update, and the conditions of the energy theorem (Theorem 4.5).
 *
 * The momentum balance (4.2), or (6.10) in the limit, is computed in its equivalent form (4.4):
 *
 *     uⁿ⁺¹ = uⁿ − (δt/ρ_Dⁿ⁺¹) (Σ G⁻ (u′ − uⁿ)/|D| + ∂πⁿ⁺¹ − M + uⁿ S_D)
 *
 * The sum is over the sides of the dual cell D. G is the mass flux out through a side, the paper's
 * F_ϵ,σ, and u′ is uⁿ on the face beyond that side. The sources M and S are not in the paper. */
#include "kernel.h"
#include "state.h"

#include <float.h>

/* Condition (i) allows for one rounding, so that η₁ = 1 passes where the density is constant. */
static const double ALMOST_ONE = 1.0 - DBL_EPSILON;

/* The paper leaves G to a reference. Here it is the mean of K's and L's fluxes on that side, which
 * gives the dual mass balance (4.3). That also holds along the face's own axis, where the low faces
 * of K and L are the two faces of the cell that D's low side cuts. */
INLINED void update_faces(const Solver *solver, size_t row, size_t axis, size_t dimensions,
                          bool forced, Maxima *maxima) {
    const Grid *grid = &solver->grid;
    const size_t start = grid->row_start[row];
    const size_t length = grid->row_length;
    const size_t stride[] = {1, grid->stride[1], grid->stride[2]};
    const size_t own_stride = grid->stride[axis];
    const double rho_bar = solver->law.rho_bar;
    const double eta1 = solver->eta1;
    const double dt = solver->dt;
    const double *weight_k = grid->faces[axis].weight_k[row];
    const double *inverse_gap = grid->faces[axis].inverse_gap[row];
    const double *inverse_dual_volume = grid->faces[axis].inverse_dual_volume[row];
    const double *const flux[] = {solver->flux[0], solver->flux[1], solver->flux[2]};
    const double *d_old = solver->now.deviation;
    const double *d_new = solver->next.deviation;
    const double *pi_new = solver->next.pressure;
    const double *u = solver->now.velocity[axis];
    const double *source = solver->forcing.mass;
    const double *force = solver->forcing.momentum[axis];
    double *u_new = solver->next.velocity[axis];
    double violation = maxima->of[VIOLATION];
    double zero_if_finite = 0.0;
#pragma omp simd reduction(max : violation) reduction(+ : zero_if_finite)
    for (size_t x = 0; x < length; x++) {
        const size_t l = start + x;
        const size_t k = l - own_stride;
        const double rho_dual_new = rho_bar + dual_mean(weight_k[x], d_new[k], d_new[l]);

        /* Both sums start at −0, since the compiler can drop an addition to that. */
        double twice_inflow = -0.0;    /* 2 Σ −G⁻ */
        double twice_transport = -0.0; /* 2 Σ G⁻ (u′ − uⁿ), upwind as in (3.6) */
#pragma GCC unroll 3
        for (size_t across = 0; across < dimensions; across++) {
            /* NOLINTNEXTLINE(clang-analyzer-core.*): there are at most three axes */
            const double *f = flux[across];
            const size_t next = stride[across];
            const double low = positive_part(f[k] + f[l]);                /* −2G⁻, low side */
            const double high = negative_part(f[k + next] + f[l + next]); /* 2G⁻, high side */
            twice_inflow += low - high;
            twice_transport += low * (u[l] - u[l - next]) + high * (u[l + next] - u[l]);
        }
        const double transport = twice_transport * (0.5 * inverse_dual_volume[x]);
        const double gradient = inverse_gap[x] * (pi_new[l] - pi_new[k]); /* (3.7): ∂πⁿ⁺¹ */
        double momentum_loss = transport + gradient;
        if (forced) {
            /* M − uⁿ S_D: the mass that S adds brings no momentum of its own. */
            const double source_dual = dual_mean(weight_k[x], source[k], source[l]);
            momentum_loss -= force[row * length + x] - u[l] * source_dual;
        }
        const double updated = u[l] - dt / rho_dual_new * momentum_loss; /* (4.4) */

        const double rho_dual_old = rho_bar + dual_mean(weight_k[x], d_old[k], d_old[l]);
        /* Each of the next two is positive if its condition fails. A closed face has 1/|D| = 0, and
         * so meets both.
         * Condition (i): η ρ_Dⁿ⁺¹ = η₁ ρ_Dⁿ⁺¹/ρ_Dⁿ ≥ 1 */
        const double eta_deficit =
            inverse_dual_volume[x] * (ALMOST_ONE * rho_dual_old - eta1 * rho_dual_new);
        /* Condition (ii), which is also (7.1): δt Σ −G⁻/(|D| ρ_Dⁿ⁺¹) ≤ 1/2 */
        const double inflow_excess = dt * twice_inflow * inverse_dual_volume[x] - rho_dual_new;
        violation = larger(larger(eta_deficit, inflow_excess), violation);
        zero_if_finite += updated - updated;
        u_new[l] = updated;
    }
    maxima->of[VIOLATION] = zero_if_finite == 0.0 ? violation : (double)INFINITY;
}

KERNEL void update_row(const Solver *solver, size_t row, Maxima *maxima) {
    const size_t dimensions = solver->grid.dimensions;
    for (size_t axis = 0; axis < dimensions; axis++) {
        if (is_forced(solver)) {
            update_faces(solver, row, axis, dimensions, true, maxima);
        } else if (dimensions == 1) {
            update_faces(solver, row, axis, 1, false, maxima);
        } else if (dimensions == 2) {
            update_faces(solver, row, axis, 2, false, maxima);
        } else {
            update_faces(solver, row, axis, 3, false, maxima);
        }
        mg_fill_row_ghosts(&solver->grid, solver->next.velocity[axis], row);
        mg_measure_rate(solver, row, axis, maxima);
    }
}

Maxima mg_update_velocity(const Solver *solver) {
    return mg_sweep(solver, (const Stage[]){update_row}, 1);
}
