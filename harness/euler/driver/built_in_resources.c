#include "harness/euler/driver/built_in_resources.h"

#include "machgate/solver.h"

#include <math.h>

/* Rounded down from measured peaks, so that nothing is refused that would fit. */
void built_in_resolve(Run *run) {
    const Case *c = run->c;
    const double factor[] = {200.0, 200.0, 600.0, 40.0 * cbrt(run_cells(run))}; /* by dimensions */
    problem_require_physical(run);
    const double for_each_row = 400.0; /* its ghosts and padding */
    run_check_memory(run, 170.0 + for_each_row / (double)run->cells[0] +
                              (uses_cholmod(run) ? factor[c->dimensions] : 0.0));
}

/* With fewer cells, a thread waits for the others longer than it works. */
static const double CELLS_FOR_A_THREAD = 4000.0;

/* CHOLMOD and the audit have one thread, and take most of their runs' time. */
size_t built_in_width(const Solve *solve) {
    const Run *run = solve->run;
    const size_t dimensions = run->c->dimensions;
    const char *forced = solve->changes.linear_solver;
    const bool factored = forced != NULL ? same_text(forced, "cholmod") : uses_cholmod(run);
    if (dimensions < 2 || factored || solve->wants & WANTS_AUDIT || solve->changes.threads > 0) {
        return 1;
    }
    const double layers = fmin((double)run->cells[dimensions - 1], MACHGATE_MAX_THREADS);
    return (size_t)fmax(1.0, fmin(layers, run_cells(run) / CELLS_FOR_A_THREAD));
}

const char *const BUILT_IN_ENVIRONMENT[] = {
    /* Threads inside CHOLMOD and its BLAS would change last bits, and fight other workers. */
    "OMP_MAX_ACTIVE_LEVELS=0", "OMP_NUM_THREADS=1", "OPENBLAS_NUM_THREADS=1",
    /* Bound threads would put every worker on the first cores. */
    "OMP_PROC_BIND=false",
    /* A run gets the threads that it asks for, or a check of them would try none. */
    "OMP_THREAD_LIMIT=256", "OMP_DYNAMIC=false",
    /* A thread that waits soon gives up its core, which on a busy machine the awaited one needs. */
    "GOMP_SPINCOUNT=10000", "KMP_BLOCKTIME=1", NULL};
