/* The mass balance (4.1), times |K|, and with a source S that the paper does not have:
 *
 *     |K| (ρⁿ⁺¹ − ρⁿ)/δt + (sum of F out of K) = |K| S
 *
 * F is stored once for each face, as the flux from K to L. That is the paper's F_σ,K. */
#include "kernel.h"
#include "state.h"

/* A residual below this fraction of the largest flux is only the rounding of the fluxes' sum. */
static const double ROUND_OFF = 1e-14;

/* η and δt are fixed during a try, so shift_factor is set only with the try's `first` fluxes. */
INLINED void fluxes_of_row(const Solver *solver, size_t row, size_t axis, bool first,
                           Maxima *maxima) {
    const Grid *grid = &solver->grid;
    const size_t start = grid->row_start[row];
    const size_t length = grid->row_length;
    const size_t stride = grid->stride[axis];
    const double rho_bar = solver->law.rho_bar;
    const double eta1_dt = solver->eta1 * solver->dt;
    const double *area = grid->faces[axis].area[row];
    const double *weight_k = grid->faces[axis].weight_k[row];
    const double *inverse_gap = grid->faces[axis].inverse_gap[row];
    const double *u = solver->now.velocity[axis];
    const double *d_old = solver->now.deviation;
    const double *d_new = solver->next.deviation;
    const double *pi_new = solver->next.pressure;
    double *shift_factor = solver->next.shift_factor[axis];
    double *flux = solver->flux[axis];
    double largest = maxima->of[FLUX];
#pragma omp simd reduction(max : largest)
    for (size_t x = 0; x < length; x++) {
        const size_t l = start + x;
        const size_t k = l - stride;
        if (first) {
            /* η δt |σ|/|D|, with η = η₁/ρ_Dⁿ from Remark 4.6 */
            const double rho_dual_old = rho_bar + dual_mean(weight_k[x], d_old[k], d_old[l]);
            shift_factor[l] = eta1_dt * inverse_gap[x] / rho_dual_old;
        }
        /* (3.3) and (3.7): δu = η δt ∂πⁿ⁺¹ = η δt |σ|/|D| (π_L − π_K) */
        const double shift = shift_factor[l] * (pi_new[l] - pi_new[k]);
        /* (3.2): F = |σ| (ρ_Kⁿ⁺¹ v₊ + ρ_Lⁿ⁺¹ v₋) */
        const double face_flux = area[x] * ((rho_bar + d_new[k]) * forward_velocity(u[l], shift) +
                                            (rho_bar + d_new[l]) * backward_velocity(u[l], shift));
        flux[l] = face_flux;
        largest = larger(fabs(face_flux), largest);
    }
    maxima->of[FLUX] = largest;
    mg_fill_row_ghosts(grid, flux, row);
}

KERNEL void compute_fluxes(const Solver *solver, size_t row, bool first, Maxima *maxima) {
    for (size_t axis = 0; axis < solver->grid.dimensions; axis++) {
        if (first) {
            fluxes_of_row(solver, row, axis, true, maxima);
        } else {
            fluxes_of_row(solver, row, axis, false, maxima);
        }
    }
}

void mg_set_first_fluxes(const Solver *solver, size_t row, Maxima *maxima) {
    compute_fluxes(solver, row, true, maxima);
}

void mg_set_fluxes(const Solver *solver, size_t row, Maxima *maxima) {
    compute_fluxes(solver, row, false, maxima);
}

/* S is a term of its own. Added to ρⁿ, it would round away most of d at low Mach number. */
INLINED void residual_of_row(const Solver *solver, size_t row, size_t dimensions, bool forced,
                             Maxima *maxima) {
    const Grid *grid = &solver->grid;
    const size_t start = grid->row_start[row];
    const size_t length = grid->row_length;
    const size_t stride[] = {1, grid->stride[1], grid->stride[2]};
    const double inverse_dt = 1.0 / solver->dt;
    const double *volume = grid->volume[row];
    const double *d_old = solver->now.deviation;
    const double *d_new = solver->next.deviation;
    const double *source = solver->forcing.mass;
    const double *const flux[] = {solver->flux[0], solver->flux[1], solver->flux[2]};
    double *residual = solver->residual + row * length;
    double largest = maxima->of[RESIDUAL];
    const double infinity = INFINITY - mg_zero; /* hidden from gcc: see mg_zero */
#pragma omp simd reduction(max : largest)
    for (size_t x = 0; x < length; x++) {
        const size_t k = start + x;
        /* (4.1): residual = |K| (ρⁿ − ρⁿ⁺¹)/δt + |K| S − (sum of F out of K) */
        double balance = volume[x] * (d_old[k] - d_new[k]) * inverse_dt;
        if (forced) {
            balance += volume[x] * source[k];
        }
        for (size_t axis = 0; axis < dimensions; axis++) {
            /* NOLINTNEXTLINE(clang-analyzer-core.*): there are at most three axes */
            balance -= flux[axis][k + stride[axis]] - flux[axis][k];
        }
        residual[x] = balance;
        largest = larger(smaller(fabs(balance), infinity), largest); /* NaN counts as ∞ */
    }
    maxima->of[RESIDUAL] = largest;
}

KERNEL void compute_residual(const Solver *solver, size_t row, Maxima *maxima) {
    const size_t dimensions = solver->grid.dimensions;
    if (is_forced(solver)) {
        residual_of_row(solver, row, dimensions, true, maxima);
    } else if (dimensions == 1) {
        residual_of_row(solver, row, 1, false, maxima);
    } else if (dimensions == 2) {
        residual_of_row(solver, row, 2, false, maxima);
    } else {
        residual_of_row(solver, row, 3, false, maxima);
    }
}

void mg_set_residual(const Solver *solver, size_t row, Maxima *maxima) {
    compute_residual(solver, row, maxima);
}

/* It is written as a difference so that an infinite flux does not excuse an infinite residual. */
bool mg_is_balanced(const Maxima *maxima) {
    return maxima->of[RESIDUAL] - ROUND_OFF * maxima->of[FLUX] <= 0.0;
}
