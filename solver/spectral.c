#include "spectral.h"

#include "kernel.h"

#include <fftw3.h>
#include <stdlib.h>

static const double PI = 3.14159265358979323846;

/* The spectrum is real numbers in rows along x. With no wall it comes from the complex transform,
 * which is the faster, and each mode takes two places in a row. */
struct Spectral {
    size_t extent[3];
    double *eigenvalues[3]; /* of −Δ along each axis, for each place */
    double scale;           /* |K| times the gain of a transform and its inverse */
    double *spectrum;
    fftw_plan forward;
    fftw_plan backward;
};

/* (2 sin(θ/2)/h)², where a mode's phase θ grows by 2π/n, or by π/n between walls. FFTW's
 * half-complex order has mode n − k at place k past the middle, and that has the same eigenvalue as
 * mode k. */
static double *tabulate_eigenvalues(const machgate_axis *axis, size_t extent, size_t places) {
    double *eigenvalues = calloc(extent, sizeof *eigenvalues);
    for (size_t i = 0; eigenvalues != NULL && axis != NULL && i < extent; i++) {
        const size_t mode = i / places;
        const double half_phase =
            (axis->wall ? 0.5 : 1.0) * PI * (double)mode / (double)axis->cells;
        const double root = 2.0 * sin(half_phase) / axis->widths[0];
        eigenvalues[i] = root * root;
    }
    return eigenvalues;
}

/* FFTW_ESTIMATE does not time anything, so each run gets the same plan and the same bits. */
static void plan(Spectral *spectral, const Grid *grid, bool walled, double *in, double *out) {
    const int rank = (int)grid->dimensions;
    int sizes[3];
    fftw_r2r_kind there[3];
    fftw_r2r_kind back[3];
    for (size_t a = 0; a < grid->dimensions; a++) {
        const size_t slot = grid->dimensions - 1 - a; /* FFTW's last axis varies fastest */
        sizes[slot] = (int)grid->cells[a];
        there[slot] = grid->wall[a] ? FFTW_REDFT10 : FFTW_R2HC;
        back[slot] = grid->wall[a] ? FFTW_REDFT01 : FFTW_HC2R;
        spectral->scale *= (grid->wall[a] ? 2.0 : 1.0) * (double)grid->cells[a];
    }
    if (walled) {
        spectral->forward =
            fftw_plan_r2r(rank, sizes, in, spectral->spectrum, there, FFTW_ESTIMATE);
        spectral->backward =
            fftw_plan_r2r(rank, sizes, spectral->spectrum, out, back, FFTW_ESTIMATE);
    } else {
        fftw_complex *modes = (fftw_complex *)spectral->spectrum;
        spectral->forward = fftw_plan_dft_r2c(rank, sizes, in, modes, FFTW_ESTIMATE);
        spectral->backward = fftw_plan_dft_c2r(rank, sizes, modes, out, FFTW_ESTIMATE);
    }
}

Spectral *mg_spectral_create(const Grid *grid, const machgate_axis *axes, double *right_side,
                             double *solution) {
    Spectral *spectral = calloc(1, sizeof *spectral);
    if (spectral == NULL) {
        return NULL;
    }
    const bool walled = grid->wall[0] || grid->wall[1] || grid->wall[2];
    bool ready = true;
    size_t size = 1;
    for (size_t a = 0; a < 3; a++) {
        const machgate_axis *axis = a < grid->dimensions ? &axes[a] : NULL;
        const bool paired = a == 0 && !walled;
        const size_t cells = axis != NULL ? axis->cells : 1;
        spectral->extent[a] = paired ? 2 * (cells / 2 + 1) : cells;
        spectral->eigenvalues[a] = tabulate_eigenvalues(axis, spectral->extent[a], paired ? 2 : 1);
        ready = ready && spectral->eigenvalues[a] != NULL;
        size *= spectral->extent[a];
    }
    spectral->scale = grid->volume[0][0];
    spectral->spectrum = fftw_alloc_real(size);
    if (ready && spectral->spectrum != NULL) {
        plan(spectral, grid, walled, right_side, solution);
    }
    if (spectral->forward == NULL || spectral->backward == NULL) {
        mg_spectral_destroy(spectral);
        return NULL;
    }
    return spectral;
}

void mg_spectral_destroy(Spectral *spectral) {
    if (spectral != NULL) {
        fftw_destroy_plan(spectral->forward);
        fftw_destroy_plan(spectral->backward);
        fftw_free(spectral->spectrum);
        for (size_t a = 0; a < 3; a++) {
            free(spectral->eigenvalues[a]);
        }
    }
    free(spectral);
}

/* Divides each mode by mass + diffusion λ. The constant mode, which has λ = 0, is dropped. */
KERNEL void divide_modes(double *modes, const double *along, size_t length, double across,
                         double mass, double diffusion) {
#pragma omp simd
    for (size_t x = 0; x < length; x++) {
        const double eigenvalue = along[x] + across;
        modes[x] /= eigenvalue > 0.0 ? mass + diffusion * eigenvalue : (double)INFINITY;
    }
}

void mg_spectral_solve(const Spectral *spectral, double mass, double diffusion) {
    fftw_execute(spectral->forward);
    double *modes = spectral->spectrum;
    for (size_t z = 0; z < spectral->extent[2]; z++) {
        for (size_t y = 0; y < spectral->extent[1]; y++) {
            divide_modes(modes, spectral->eigenvalues[0], spectral->extent[0],
                         spectral->eigenvalues[1][y] + spectral->eigenvalues[2][z],
                         spectral->scale * mass, spectral->scale * diffusion);
            modes += spectral->extent[0];
        }
    }
    fftw_execute(spectral->backward);
}
