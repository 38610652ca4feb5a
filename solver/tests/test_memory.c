/* Fails each allocation in turn: the library's own, through the linker's --wrap, and CHOLMOD's,
 * through its hooks. AddressSanitizer finds any leak. FFTW's planner aborts when it has no memory,
 * and cannot be made to do otherwise. */
#include "solver/tests/problems.h"

#include <SuiteSparse_config.h>
#include <stdlib.h>

// NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): the linker chooses these
// names
void *__real_malloc(size_t size);
void *__real_calloc(size_t count, size_t size);
double *__real_fftw_alloc_real(size_t count);

static long countdown = -1;

static bool refuses(void) {
    return countdown >= 0 && countdown-- == 0;
}

void *__wrap_malloc(size_t size) {
    return refuses() ? NULL : __real_malloc(size);
}

void *__wrap_calloc(size_t count, size_t size) {
    return refuses() ? NULL : __real_calloc(count, size);
}

double *__wrap_fftw_alloc_real(size_t count) {
    return refuses() ? NULL : __real_fftw_alloc_real(count);
}

static void hook_cholmod(void) {
#if SUITESPARSE_MAIN_VERSION >= 7
    SuiteSparse_config_malloc_func_set(__wrap_malloc);
    SuiteSparse_config_calloc_func_set(__wrap_calloc);
#else
    SuiteSparse_config.malloc_func = __wrap_malloc;
    SuiteSparse_config.calloc_func = __wrap_calloc;
#endif
}
// NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)

static Box box;

/* A call that ran out of memory is repeated, and must then give the usual result. */
static bool survives(const machgate_solver *usual, long allocation) {
    machgate_solver *solver = NULL;
    machgate_error error;
    countdown = allocation;
    machgate_status status = machgate_create(&box.problem, &solver, &error);
    cr_assert(status == MACHGATE_OK || (status == MACHGATE_NO_MEMORY && solver == NULL));
    while (solver != NULL && machgate_view(solver).steps < 2) {
        status = machgate_step(solver, 100.0, 0.0, &error);
        cr_assert(status == MACHGATE_OK || status == MACHGATE_NO_MEMORY, "allocation %ld: %s",
                  allocation, error.message);
    }
    const bool was_refused = countdown < 0;
    countdown = -1;
    cr_assert(solver == NULL || distance(&box, solver, usual) <= 1e-11, "allocation %ld",
              allocation);
    machgate_destroy(solver);
    return was_refused;
}

Test(memory, each_allocation_can_fail, .timeout = 300) {
    hook_cholmod();
    for (size_t trial = 0; trial < 4; trial++) {
        make_box(&box, (const size_t[]){4, 3, 0}, 2, trial % 2 ? 0.5 : 0.0);
        box.problem.linear_solver = trial < 2 ? MACHGATE_FFT : MACHGATE_CHOLMOD;
        machgate_solver *usual = must_create(&box.problem);
        must_step(usual, 2);
        long allocation = 0;
        while (survives(usual, allocation)) {
            allocation++;
        }
        cr_assert_gt(allocation, trial < 2 ? 40 : 60);
        machgate_destroy(usual);
    }
}
