/* The mass balance of step 2:  |K|(ρⁿ⁺¹ − ρⁿ)/δt + (sum of F out of K) = |K| S. */
#include "kernel.h"
#include "state.h"

/* A residual this small beside the largest flux is the rounding of the fluxes' sum. */
static const double ROUND_OFF = 1e-14;

/* F = |σ|(ρ_Kⁿ⁺¹ v₊ + ρ_Lⁿ⁺¹ v₋), with the velocity shift s = η δt ∂πⁿ⁺¹ = response (π_L − π_K).
 * The first fluxes of a try begin with step 1, η = η₁/ρ_Dⁿ, and keep the response for the rest. */
INLINED void gather_fluxes(const Solver *solver, size_t row, size_t axis, bool first,
                           Peaks *peaks) {
    const Grid *grid = &solver->grid;
    const size_t at = grid->row_start[row];
    const size_t length = grid->length;
    const size_t back = grid->stride[axis];
    const double mean = solver->law.mean;
    const double eta1_dt = solver->eta1 * solver->dt;
    const double *area = grid->faces[axis].area[row];
    const double *share = grid->faces[axis].share[row];
    const double *inverse_gap = grid->faces[axis].inverse_gap[row];
    const double *u = solver->now.velocity[axis];
    const double *old = solver->now.deviation;
    const double *d = solver->next.deviation;
    const double *pi = solver->next.pressure;
    double *response = response_of(solver, axis);
    double *flux = solver->flux[axis];
    double largest = peaks->of[FLUX];
#pragma omp simd reduction(max : largest)
    for (size_t x = 0; x < length; x++) {
        const size_t l = at + x;
        const size_t k = l - back;
        if (first) {
            response[l] = eta1_dt * inverse_gap[x] / dual_density(mean, share[x], old[k], old[l]);
        }
        const double shift = response[l] * (pi[l] - pi[k]);
        const double through = area[x] * ((mean + d[k]) * forward_velocity(u[l], shift) +
                                          (mean + d[l]) * backward_velocity(u[l], shift));
        flux[l] = through;
        largest = larger(fabs(through), largest);
    }
    peaks->of[FLUX] = largest;
    mg_spread_row(grid, flux, row);
}

KERNEL void compute_fluxes(const Solver *solver, size_t row, bool first, Peaks *peaks) {
    for (size_t axis = 0; axis < solver->grid.dimensions; axis++) {
        if (first) {
            gather_fluxes(solver, row, axis, true, peaks);
        } else {
            gather_fluxes(solver, row, axis, false, peaks);
        }
    }
}

void mg_start_fluxes(const Solver *solver, size_t row, Peaks *peaks) {
    compute_fluxes(solver, row, true, peaks);
}

void mg_set_fluxes(const Solver *solver, size_t row, Peaks *peaks) {
    compute_fluxes(solver, row, false, peaks);
}

/* residual = |K|(ρⁿ − ρⁿ⁺¹)/δt + |K| S − (sum of F out of K)
 *
 * S is not folded into ρⁿ, whose rounding it would then swamp at low Mach number. */
INLINED void gather_residual(const Solver *solver, size_t row, size_t dimensions, bool forced,
                             Peaks *peaks) {
    const Grid *grid = &solver->grid;
    const size_t at = grid->row_start[row];
    const size_t length = grid->length;
    const size_t stride[] = {1, grid->stride[1], grid->stride[2]};
    const double inverse_dt = 1.0 / solver->dt;
    const double *volume = grid->volume[row];
    const double *old = solver->now.deviation;
    const double *d = solver->next.deviation;
    const double *source = solver->forcing.mass;
    const double *const flux[] = {solver->flux[0], solver->flux[1], solver->flux[2]};
    double *residual = solver->residual + row * length;
    double largest = peaks->of[RESIDUAL];
    const double infinity = INFINITY - mg_zero; /* hidden from gcc, as that 0 is */
#pragma omp simd reduction(max : largest)
    for (size_t x = 0; x < length; x++) {
        const size_t k = at + x;
        double lack = volume[x] * (old[k] - d[k]) * inverse_dt;
        lack = forced ? lack + volume[x] * source[k] : lack;
        for (size_t axis = 0; axis < dimensions; axis++) {
            /* NOLINTNEXTLINE(clang-analyzer-core.*): there are at most three axes */
            lack -= flux[axis][k + stride[axis]] - flux[axis][k];
        }
        residual[x] = lack;
        largest = larger(smaller(fabs(lack), infinity), largest);
    }
    peaks->of[RESIDUAL] = largest;
}

KERNEL void compute_residual(const Solver *solver, size_t row, Peaks *peaks) {
    const size_t dimensions = solver->grid.dimensions;
    if (is_forced(solver)) {
        gather_residual(solver, row, dimensions, true, peaks);
    } else if (dimensions == 1) {
        gather_residual(solver, row, 1, false, peaks);
    } else if (dimensions == 2) {
        gather_residual(solver, row, 2, false, peaks);
    } else {
        gather_residual(solver, row, 3, false, peaks);
    }
}

void mg_set_residual(const Solver *solver, size_t row, Peaks *peaks) {
    compute_residual(solver, row, peaks);
}

/* As a difference, so that ∞ is not round-off of ∞. */
bool mg_is_balanced(const Peaks *peaks) {
    return peaks->of[RESIDUAL] - ROUND_OFF * peaks->of[FLUX] <= 0.0;
}
