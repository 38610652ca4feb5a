#include "solver/tests/spies.h"

#include <cholmod.h>
#include <fftw3.h>
#include <string.h>

Spies spies;

static bool grants(bool own, size_t bytes) {
    const bool granted = ++spies.allocations != spies.refuse;
    spies.refused_own = spies.refused_own || (own && !granted);
    spies.own_bytes += own ? bytes : 0;
    return granted;
}

/* gcov allocates as it writes its counts at the exit. */
__attribute__((destructor)) static void stop_refusing(void) {
    spies.refuse = 0;
}

/* Fresh memory is often zeros by luck. This makes each double of it NaN. */
static void *soiled(void *memory, size_t bytes) {
    return memory != NULL ? memset(memory, 0xFF, bytes) : NULL;
}

// NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): the linker chooses these
// names
void *__real_malloc(size_t size);
void *__real_calloc(size_t count, size_t size);
void *__real_aligned_alloc(size_t alignment, size_t size);
__typeof__(fftw_plan_r2r) __real_fftw_plan_r2r;
__typeof__(fftw_plan_dft_r2c) __real_fftw_plan_dft_r2c;
__typeof__(fftw_plan_dft_c2r) __real_fftw_plan_dft_c2r;
__typeof__(cholmod_analyze) __real_cholmod_analyze;
__typeof__(cholmod_triplet_to_sparse) __real_cholmod_triplet_to_sparse;
__typeof__(mg_spectral_solve) __real_mg_spectral_solve;
__typeof__(mg_cholesky_solve) __real_mg_cholesky_solve;
__typeof__(mg_newton_correction) __real_mg_newton_correction;
__typeof__(mg_gmres_solve) __real_mg_gmres_solve;

void *__wrap_malloc(size_t size) {
    return grants(true, size) ? soiled(__real_malloc(size), size) : NULL;
}

void *__wrap_calloc(size_t count, size_t size) {
    return grants(true, count * size) ? __real_calloc(count, size) : NULL;
}

void *__wrap_aligned_alloc(size_t alignment, size_t size) {
    return grants(true, size) ? soiled(__real_aligned_alloc(alignment, size), size) : NULL;
}

fftw_plan __wrap_fftw_plan_r2r(int rank, const int *shape, double *in, double *out,
                               const fftw_r2r_kind *kinds, unsigned flags) {
    return grants(true, 0) ? __real_fftw_plan_r2r(rank, shape, in, out, kinds, flags) : NULL;
}

fftw_plan __wrap_fftw_plan_dft_r2c(int rank, const int *shape, double *in, fftw_complex *out,
                                   unsigned flags) {
    spies.fft_flags = flags;
    return grants(true, 0) ? __real_fftw_plan_dft_r2c(rank, shape, in, out, flags) : NULL;
}

fftw_plan __wrap_fftw_plan_dft_c2r(int rank, const int *shape, fftw_complex *in, double *out,
                                   unsigned flags) {
    return grants(true, 0) ? __real_fftw_plan_dft_c2r(rank, shape, in, out, flags) : NULL;
}

static void *malloc_for_cholmod(size_t size) {
    return grants(false, size) ? __real_malloc(size) : NULL;
}

static void *calloc_for_cholmod(size_t count, size_t size) {
    return grants(false, count * size) ? __real_calloc(count, size) : NULL;
}

cholmod_factor *__wrap_cholmod_analyze(cholmod_sparse *matrix, cholmod_common *common) {
    cholmod_factor *factor = __real_cholmod_analyze(matrix, common);
    spies.analyses++;
    spies.supernodal = factor != NULL && factor->is_super;
    return factor;
}

cholmod_sparse *__wrap_cholmod_triplet_to_sparse(cholmod_triplet *entries, size_t room,
                                                 cholmod_common *common) {
    spies.factorisations++;
    spies.matrix_entries = entries->nnz;
    spies.matrix_room = entries->nzmax;
    return __real_cholmod_triplet_to_sparse(entries, room, common);
}

void __wrap_mg_spectral_solve(Spectral *spectral, const Team *team, double mass, double diffusion) {
    spies.fft_solves++;
    if (spies.correct != NULL) {
        spies.correct(spies.solver);
    } else {
        __real_mg_spectral_solve(spectral, team, mass, diffusion);
    }
}

bool __wrap_mg_cholesky_solve(Cholesky *cholesky, const double *right_side, double *solution) {
    spies.factor_solves++;
    if (spies.inspect_factor_solve != NULL) {
        spies.inspect_factor_solve(right_side);
    }
    return __real_mg_cholesky_solve(cholesky, right_side, solution);
}

machgate_status __wrap_mg_newton_correction(Solver *solver) {
    spies.newton_corrections++;
    if (spies.correct != NULL) {
        spies.correct(solver);
        return MACHGATE_OK;
    }
    return __real_mg_newton_correction(solver);
}

machgate_status __wrap_mg_gmres_solve(Gmres *gmres, const LinearSystem *system,
                                      const double *right_side, double reduction, double *solution,
                                      size_t *iterations) {
    if (spies.inspect != NULL) {
        spies.inspect(system, right_side);
    }
    const machgate_status status =
        __real_mg_gmres_solve(gmres, system, right_side, reduction, solution, iterations);
    if (spies.claimed_iterations > 0) {
        *iterations = spies.claimed_iterations;
    }
    return status;
}
// NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)

void spy_on_cholmod_memory(void) {
#if SUITESPARSE_MAIN_VERSION >= 7
    SuiteSparse_config_malloc_func_set(malloc_for_cholmod);
    SuiteSparse_config_calloc_func_set(calloc_for_cholmod);
#else
    SuiteSparse_config.malloc_func = malloc_for_cholmod;
    SuiteSparse_config.calloc_func = calloc_for_cholmod;
#endif
}
