/* One Newton correction δρ of the mass balance (4.1), by preconditioned GMRES.
 *
 * Upwinding makes the Jacobian unsymmetric. Its stiff part is symmetric in δπ, and is the
 * preconditioner:  |K|/(δt dπ/dρ) on the diagonal, plus the Laplacian weighted η₁ δt |σ|²/|D|. */
#include "kernel.h"
#include "state.h"

#include <stdlib.h>
#include <string.h>

/* Newton needs only a few digits of each correction. */
static const double REDUCTION = 1e-4;

/* After a solve with more GMRES iterations than this, the Cholesky factor is made anew. */
enum { SLOW_SOLVE = 8 };

/* The flux through a face changes by  from_k δρ_K + from_l δρ_L.  All are fields. */
typedef struct {
    Solver *solver;
    double *stiffness; /* dπ/dρ */
    double *change;    /* δρ */
    double *from_k[3];
    double *from_l[3];
} Jacobian;

static bool allocate_jacobian(Solver *solver, Jacobian *jacobian) {
    const Grid *grid = &solver->grid;
    const size_t size = grid->field_size;
    if (solver->newton_storage == NULL) {
        solver->newton_storage = calloc((2 + 2 * grid->dimensions) * size, sizeof(double));
    }
    double *storage = solver->newton_storage;
    if (storage == NULL) {
        return false;
    }
    *jacobian = (Jacobian){.solver = solver, .stiffness = storage, .change = storage + size};
    for (size_t axis = 0; axis < grid->dimensions; axis++) {
        jacobian->from_k[axis] = storage + (2 + 2 * axis) * size;
        jacobian->from_l[axis] = jacobian->from_k[axis] + size;
    }
    return true;
}

/* The derivatives of (3.2), with c = shift_factor and δu = c (π_L − π_K):
 *
 *     dF/dρ_K = |σ| (v₊ + ρ c π′_K)        dF/dρ_L = |σ| (v₋ − ρ c π′_L)
 *
 * By (3.4), ρ is the density that the shift carries: ρ_K if δu < 0, and ρ_L otherwise. */
static void linearise_faces(const Jacobian *jacobian, size_t row, size_t axis) {
    const Solver *solver = jacobian->solver;
    const Faces *faces = &solver->grid.faces[axis];
    const double rho_bar = solver->law.rho_bar;
    const double *d = solver->next.deviation;
    const double *pi = solver->next.pressure;
    for (size_t x = 0; x < solver->grid.row_length; x++) {
        const size_t l = solver->grid.row_start[row] + x;
        const size_t k = l - solver->grid.stride[axis];
        const double u = solver->now.velocity[axis][l];
        const double shift_factor = solver->next.shift_factor[axis][l];
        const double shift = shift_factor * (pi[l] - pi[k]);
        const double diffusion = (rho_bar + (shift < 0.0 ? d[k] : d[l])) * shift_factor;
        const double area = faces->area[row][x];
        jacobian->from_k[axis][l] =
            area * (forward_velocity(u, shift) + diffusion * jacobian->stiffness[k]);
        jacobian->from_l[axis][l] =
            area * (backward_velocity(u, shift) - diffusion * jacobian->stiffness[l]);
    }
}

static void linearise(const Jacobian *jacobian) {
    const Solver *solver = jacobian->solver;
    const Grid *grid = &solver->grid;
    for (size_t i = 0; i < grid->field_size; i++) {
        jacobian->stiffness[i] =
            mg_stiffness(&solver->law, solver->next.deviation[i], solver->next.pressure[i]);
    }
    for (size_t axis = 0; axis < grid->dimensions; axis++) {
        for (size_t row = 0; row < grid->rows; row++) {
            linearise_faces(jacobian, row, axis);
        }
        mg_fill_ghosts(grid, jacobian->from_k[axis]);
        mg_fill_ghosts(grid, jacobian->from_l[axis]);
    }
}

/* product = |K| δρ/δt + (sum of δF out of K) */
KERNEL void multiply(void *context, const double *vector, double *product) {
    const Jacobian *jacobian = context;
    const Grid *grid = &jacobian->solver->grid;
    const double inverse_dt = 1.0 / jacobian->solver->dt;
    const double *change = jacobian->change;
    mg_to_field(grid, vector, jacobian->change);
    for (size_t row = 0; row < grid->rows; row++) {
        const size_t start = grid->row_start[row];
        double *out = product + row * grid->row_length;
        for (size_t x = 0; x < grid->row_length; x++) {
            out[x] = grid->volume[row][x] * change[start + x] * inverse_dt;
        }
        for (size_t axis = 0; axis < grid->dimensions; axis++) {
            const size_t stride = grid->stride[axis];
            const double *from_k = jacobian->from_k[axis];
            const double *from_l = jacobian->from_l[axis];
            for (size_t i = start; i < start + grid->row_length; i++) {
                const size_t above = i + stride;
                out[i - start] += (from_k[above] * change[i] + from_l[above] * change[above]) -
                                  (from_k[i] * change[i - stride] + from_l[i] * change[i]);
            }
        }
    }
}

static bool precondition_by_fft(void *context, const double *vector, double *result) {
    const Solver *solver = ((const Jacobian *)context)->solver;
    const size_t bytes = solver->grid.cell_count * sizeof *vector;
    memcpy(solver->fft_values, vector, bytes);
    mg_spectral_solve(solver->spectral, &solver->team, 1.0 / solver->dt,
                      solver->eta1 * solver->dt * solver->law.stiffness);
    memcpy(result, solver->fft_values, bytes);
    return true;
}

/* The factor gives δπ. Then δρ = (dρ/dπ)(δπ − constant), with the constant that adds no mass. */
static bool precondition_by_factor(void *context, const double *vector, double *result) {
    const Solver *solver = ((const Jacobian *)context)->solver;
    const Grid *grid = &solver->grid;
    const double *compressibility = solver->factor_compressibility;
    double *pressure_change = result;
    if (!mg_cholesky_solve(solver->cholesky, vector, pressure_change)) {
        return false;
    }
    for (size_t cell = 0; cell < grid->cell_count; cell++) {
        result[cell] = compressibility[cell] * pressure_change[cell];
    }
    const double constant = mg_integral(grid, result) / mg_integral(grid, compressibility);
    for (size_t cell = 0; cell < grid->cell_count; cell++) {
        result[cell] -= compressibility[cell] * constant;
    }
    return true;
}

/* Factors the preconditioner that factor_compressibility and factor_dt describe. */
machgate_status mg_refactor(Solver *solver) {
    const machgate_status status =
        mg_cholesky_factor(solver->cholesky, solver->factor_compressibility,
                           1.0 / solver->factor_dt, solver->eta1 * solver->factor_dt);
    if (status != MACHGATE_OK) {
        solver->factor_dt = 0.0;
    }
    return status;
}

static machgate_status renew_factor(const Jacobian *jacobian) {
    Solver *solver = jacobian->solver;
    const Grid *grid = &solver->grid;
    for (size_t row = 0; row < grid->rows; row++) {
        const double *stiffness = jacobian->stiffness + grid->row_start[row];
        for (size_t x = 0; x < grid->row_length; x++) {
            solver->factor_compressibility[row * grid->row_length + x] = 1.0 / stiffness[x];
        }
    }
    solver->factor_dt = solver->dt;
    return mg_refactor(solver);
}

/* A correction adds no mass, so it cannot cancel the residual's sum. That sum is only rounding. */
void mg_remove_sum(const Grid *grid, double *residual) {
    const double excess = sum_of(residual, grid->cell_count) / grid->fluid_volume;
    for (size_t row = 0; row < grid->rows; row++) {
        for (size_t x = 0; x < grid->row_length; x++) {
            residual[row * grid->row_length + x] -= grid->volume[row][x] * excess;
        }
    }
}

machgate_status mg_newton_correction(Solver *solver) {
    Jacobian jacobian;
    if (!allocate_jacobian(solver, &jacobian)) {
        return MACHGATE_NO_MEMORY;
    }
    linearise(&jacobian);
    mg_remove_sum(&solver->grid, solver->residual);

    const bool by_fft = solver->linear_solver == MACHGATE_FFT;
    const LinearSystem system = {
        .context = &jacobian,
        .multiply = multiply,
        .precondition = by_fft ? precondition_by_fft : precondition_by_factor,
    };
    const bool factor_is_due = !by_fft && solver->factor_dt <= 0.0;
    machgate_status status = factor_is_due ? renew_factor(&jacobian) : MACHGATE_OK;
    if (status != MACHGATE_OK) {
        return status;
    }
    size_t iterations = 0;
    status = mg_gmres_solve(solver->gmres, &system, solver->residual, REDUCTION, solver->correction,
                            &iterations);
    solver->linear_solves += iterations;
    if (iterations > SLOW_SOLVE) {
        solver->factor_dt = 0.0;
    }
    return status;
}
