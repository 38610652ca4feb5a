/* rule = min over open faces of  μ / (3 max(P_K, P_L) (|u| + sqrt(η |π_L − π_K|))),
 * with μ = min(ρ_K, ρ_L)/max(ρ_K, ρ_L), from the state at tⁿ. The step before
 * works it out, while it has that state in the cache. */
#include "kernel.h"
#include "state.h"

KERNEL void gather_rates(const Solver *solver, const Level *level, size_t row, size_t axis,
                         Peaks *peaks) {
    const Grid *grid = &solver->grid;
    const size_t at = grid->row_start[row];
    const size_t length = grid->length;
    const double mean = solver->law.mean;
    const double eta1 = solver->eta1;
    const double *share = grid->faces[axis].share[row];
    const double *perimeter = grid->faces[axis].perimeter[row];
    const double *u = level->velocity[axis] + at;
    const double *d_l = level->deviation + at;
    const double *d_k = d_l - grid->stride[axis];
    const double *pi_l = level->pressure + at;
    const double *pi_k = pi_l - grid->stride[axis];
    double rate = peaks->of[RATE];
    double speed = peaks->of[SPEED];
#pragma omp simd reduction(max : rate, speed)
    for (size_t x = 0; x < length; x++) {
        const double eta = eta1 / dual_density(mean, share[x], d_k[x], d_l[x]);
        const double inverse_mu =
            (mean + larger(d_k[x], d_l[x])) / (mean + smaller(d_k[x], d_l[x]));
        const double signal = fabs(u[x]) + sqrt(eta * fabs(pi_l[x] - pi_k[x]));
        rate = larger(3.0 * perimeter[x] * signal * inverse_mu, rate);
        speed = larger(fabs(u[x]), speed);
    }
    peaks->of[RATE] = rate;
    peaks->of[SPEED] = speed;
}

void mg_raise_rate(const Solver *solver, const Level *level, size_t row, Peaks *peaks) {
    for (size_t axis = 0; axis < solver->grid.dimensions; axis++) {
        gather_rates(solver, level, row, axis, peaks);
    }
}

void mg_find_rate(Solver *solver) {
    Peaks peaks = {0};
    for (size_t row = 0; row < solver->grid.rows; row++) {
        mg_raise_rate(solver, &solver->now, row, &peaks);
    }
    solver->speed = peaks.of[SPEED];
    solver->rate = peaks.of[RATE];
}
