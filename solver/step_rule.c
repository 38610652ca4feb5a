/* The step rule (7.2). On each open face δt must be at most 1/rate, where
 *
 *     rate = 3 max(|∂K|/|K|, |∂L|/|L|) (|u| + sqrt(η |π_L − π_K|))/μ
 *     μ = min(ρ_K, ρ_L)/max(ρ_K, ρ_L)
 *
 * As in the paper's experiments, all of it is taken at tⁿ. Then μ ≤ 1, so the paper's min(1, μ/3)
 * is μ/3. Each step finds the rate for the next one, while its new rows are in the cache. */
#include "kernel.h"
#include "state.h"

static inline double face_rate(double perimeter_ratio, double u, double eta, double pressure_jump,
                               double rho_k, double rho_l) {
    const double inverse_mu = larger(rho_k, rho_l) / smaller(rho_k, rho_l);
    return 3.0 * perimeter_ratio * inverse_mu * (fabs(u) + sqrt(eta * fabs(pressure_jump)));
}

/* A rate grows with each of its terms, even after rounding. So the worst value of each term in a
 * row gives a bound on its rates, and a row whose bound is under the maximum so far needs no roots
 * or quotients. `spread` is a bound on |ρ − ρ̄| and |ρ_D − ρ̄|. */
KERNEL void measure_rate(const Solver *solver, const Level *level, double spread, size_t row,
                         size_t axis, Maxima *maxima) {
    const Grid *grid = &solver->grid;
    const size_t start = grid->row_start[row];
    const size_t stride = grid->stride[axis];
    const double rho_bar = solver->law.rho_bar;
    const double *perimeter_ratio = grid->faces[axis].perimeter_ratio[row];
    const double *weight_k = grid->faces[axis].weight_k[row];
    const double *u = level->velocity[axis];
    const double *d = level->deviation;
    const double *pi = level->pressure;
    double max_ratio = 0.0;
    double max_speed = 0.0;
    double max_jump = 0.0;
#pragma omp simd reduction(max : max_ratio, max_speed, max_jump)
    for (size_t x = 0; x < grid->row_length; x++) {
        max_ratio = larger(perimeter_ratio[x], max_ratio);
        max_speed = larger(fabs(u[start + x]), max_speed);
        max_jump = larger(fabs(pi[start + x] - pi[start + x - stride]), max_jump);
    }
    maxima->of[SPEED] = larger(max_speed, maxima->of[SPEED]);
    const double min_rho = positive_part(rho_bar - spread);
    const double max_eta = solver->eta1 / min_rho;
    double rate = maxima->of[RATE];
    if (face_rate(max_ratio, max_speed, max_eta, max_jump, min_rho, rho_bar + spread) <= rate) {
        return;
    }
#pragma omp simd reduction(max : rate)
    for (size_t x = 0; x < grid->row_length; x++) {
        const size_t l = start + x;
        const size_t k = l - stride;
        const double eta = solver->eta1 / (rho_bar + dual_mean(weight_k[x], d[k], d[l]));
        const double jump = pi[l] - pi[k];
        const double here =
            face_rate(perimeter_ratio[x], u[l], eta, jump, rho_bar + d[k], rho_bar + d[l]);
        rate = larger(here, rate);
    }
    maxima->of[RATE] = rate;
}

/* |ρ_D − ρ̄| is at most max |d| but for rounding, which the factor of 2 covers. */
void mg_measure_rate(const Solver *solver, size_t row, size_t axis, Maxima *maxima) {
    const double spread = is_limit(solver) ? 0.0 : 2.0 * solver->iterate.largest;
    measure_rate(solver, &solver->next, spread, row, axis, maxima);
}

void mg_find_rate(Solver *solver) {
    Maxima maxima = {0};
    for (size_t axis = 0; axis < solver->grid.dimensions; axis++) {
        for (size_t row = 0; row < solver->grid.rows; row++) {
            measure_rate(solver, &solver->now, INFINITY, row, axis, &maxima);
        }
    }
    solver->max_speed = maxima.of[SPEED];
    solver->rate = maxima.of[RATE];
}
