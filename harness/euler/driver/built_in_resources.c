#include "harness/euler/driver/built_in_resources.h"

#include "harness/euler/problem.h"
#include "machgate/solver.h"

#include <math.h>

const char *linear_solver_of(const Solve *solve) {
    const char *forced = solve->changes.linear_solver;
    return forced != NULL ? forced : solve->run->linear_solver;
}

static bool is_factored(const Solve *solve) {
    return !solve->run->c->is_box || same_text(linear_solver_of(solve), "cholmod");
}

/* Rounded down from measured peaks, so that nothing is refused that would fit. */
void built_in_resolve(Run *run) {
    const Case *c = run->c;
    const double factor[] = {200.0, 200.0, 600.0, 40.0 * cbrt(run_cells(run))}; /* by dimensions */
    const Solve main_solve = {.run = run};
    problem_require_physical(run);
    const double for_each_row = 400.0; /* its ghosts and padding */
    run_check_memory(run, 170.0 + for_each_row / (double)run->cells[0] +
                              (is_factored(&main_solve) ? factor[c->dimensions] : 0.0));
}

/* The density's iteration is the longer, the larger ε is. */
double built_in_cost(const Solve *solve) {
    const double audited = 4.0; /* so many plain steps are one with an audit, or with CHOLMOD */
    const double with_cholmod = 6.0;
    const double eps = run_parameter(solve->run, "eps");
    const double iterations = eps > 0.1 ? 6.0 : eps > 1e-4 ? 2.0 : 1.0;
    return usual_cost(solve->run, iterations * (is_factored(solve) ? with_cholmod : 1.0)) *
           (solve->wants & WANTS_EVERY_STATE ? audited : 1.0);
}

/* With fewer cells, a thread waits for the others longer than it works. */
static const double CELLS_FOR_A_THREAD = 4000.0;

/* CHOLMOD and the audit have one thread, and take most of their runs' time. */
Cores built_in_cores(const Solve *solve) {
    const Run *run = solve->run;
    const size_t dimensions = run->c->dimensions;
    if (dimensions < 2 || is_factored(solve) || solve->wants & WANTS_EVERY_STATE ||
        solve->changes.threads > 0) {
        return (Cores){.least = 1, .most = 1};
    }
    const double layers = fmin((double)run->cells[dimensions - 1], MACHGATE_MAX_THREADS);
    return (Cores){.least = 1,
                   .most = (size_t)fmax(1.0, fmin(layers, run_cells(run) / CELLS_FOR_A_THREAD))};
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
