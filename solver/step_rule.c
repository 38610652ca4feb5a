/* rule = min over open faces of  μ / (3 max(P_K, P_L) (|u| + sqrt(η |π_L − π_K|))),
 * with μ = min(ρ_K, ρ_L)/max(ρ_K, ρ_L), from the state at tⁿ. Step 1, η = η₁/ρ_Dⁿ, is done on the
 * way. */
#include "kernel.h"
#include "state.h"

KERNEL void gather_rates(const Solver *solver, size_t row, size_t axis, double *rate,
                         double *speed) {
    const Grid *grid = &solver->grid;
    const size_t at = grid->row_start[row];
    const size_t length = grid->length;
    const double mean = solver->law.mean;
    const double eta1 = solver->eta1;
    const double *share = grid->faces[axis].share[row];
    const double *perimeter = grid->faces[axis].perimeter[row];
    const double *u = solver->now.velocity[axis] + at;
    const double *d_l = solver->now.deviation + at;
    const double *d_k = d_l - grid->stride[axis];
    const double *pi_l = solver->now.pressure + at;
    const double *pi_k = pi_l - grid->stride[axis];
    double *eta = solver->eta[axis] + at;
#pragma omp simd
    for (size_t x = 0; x < length; x++) {
        const double own_eta = eta[x] = eta1 / dual_density(mean, share[x], d_k[x], d_l[x]);
        const double inverse_mu =
            (mean + larger(d_k[x], d_l[x])) / (mean + smaller(d_k[x], d_l[x]));
        const double signal = fabs(u[x]) + sqrt(own_eta * fabs(pi_l[x] - pi_k[x]));
        rate[x] = larger(rate[x], 3.0 * perimeter[x] * signal * inverse_mu);
        speed[x] = larger(speed[x], fabs(u[x]));
    }
}

void mg_step_rate(Solver *solver) {
    const Grid *grid = &solver->grid;
    double *rate = mg_cleared_lane(solver, 0);
    double *speed = mg_cleared_lane(solver, 1);
    for (size_t row = 0; row < grid->rows; row++) {
        for (size_t axis = 0; axis < grid->dimensions; axis++) {
            gather_rates(solver, row, axis, rate, speed);
        }
    }
    solver->speed = lane_max(speed, grid->length);
    solver->rate = lane_max(rate, grid->length);
}
