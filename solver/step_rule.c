/* rule = min over open faces of  μ / (3 max(P_K, P_L) (|u| + sqrt(η |π_L − π_K|))),
 * with μ = min(ρ_K, ρ_L)/max(ρ_K, ρ_L), from the state at tⁿ. The step before works it out, while
 * it has that state at hand. */
#include "kernel.h"
#include "state.h"

/* 1/rule at one face */
static inline double face_rate(double perimeter, double u, double eta, double pressure_jump,
                               double rho_k, double rho_l) {
    const double inverse_mu = larger(rho_k, rho_l) / smaller(rho_k, rho_l);
    return 3.0 * perimeter * inverse_mu * (fabs(u) + sqrt(eta * fabs(pressure_jump)));
}

/* A face's rate grows with each of its terms, rounded or not. So a row needs no roots or quotients
 * if a face with the worst of each would not raise the rate. No |ρ_D − ρ̄| is over `spread`. */
KERNEL void raise_rate(const Solver *solver, const Level *level, double spread, size_t row,
                       size_t axis, Peaks *peaks) {
    const Grid *grid = &solver->grid;
    const size_t at = grid->row_start[row];
    const size_t back = grid->stride[axis];
    const double mean = solver->law.mean;
    const double *perimeter = grid->faces[axis].perimeter[row];
    const double *share = grid->faces[axis].share[row];
    const double *u = level->velocity[axis];
    const double *d = level->deviation;
    const double *pi = level->pressure;
    double longest = 0.0;
    double speed = 0.0;
    double jump = 0.0;
#pragma omp simd reduction(max : longest, speed, jump)
    for (size_t x = 0; x < grid->length; x++) {
        longest = larger(perimeter[x], longest);
        speed = larger(fabs(u[at + x]), speed);
        jump = larger(fabs(pi[at + x] - pi[at + x - back]), jump);
    }
    peaks->of[SPEED] = larger(speed, peaks->of[SPEED]);
    const double least = plus(mean - spread);
    double rate = peaks->of[RATE];
    if (face_rate(longest, speed, solver->eta1 / least, jump, least, mean + spread) <= rate) {
        return;
    }
#pragma omp simd reduction(max : rate)
    for (size_t x = 0; x < grid->length; x++) {
        const size_t l = at + x;
        const size_t k = l - back;
        const double eta = solver->eta1 / dual_density(mean, share[x], d[k], d[l]);
        rate = larger(face_rate(perimeter[x], u[l], eta, pi[l] - pi[k], mean + d[k], mean + d[l]),
                      rate);
    }
    peaks->of[RATE] = rate;
}

/* ρ_D lies between two densities but for its rounding, which twice the spread covers. */
void mg_raise_rate(const Solver *solver, size_t row, size_t axis, Peaks *peaks) {
    const double spread = is_limit(solver) ? 0.0 : 2.0 * solver->iterate.largest;
    raise_rate(solver, &solver->next, spread, row, axis, peaks);
}

void mg_find_rate(Solver *solver) {
    Peaks peaks = {0};
    for (size_t axis = 0; axis < solver->grid.dimensions; axis++) {
        for (size_t row = 0; row < solver->grid.rows; row++) {
            raise_rate(solver, &solver->now, INFINITY, row, axis, &peaks);
        }
    }
    solver->speed = peaks.of[SPEED];
    solver->rate = peaks.of[RATE];
}
