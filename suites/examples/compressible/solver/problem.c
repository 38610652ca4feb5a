#include "problem.h"

#include <dlfcn.h>
#include <string.h>

/* ISO C has no cast from the pointer that dlsym returns to a function's, so its bytes are copied.
 */
static Function *find(void *library, const char *name) {
    const void *address = dlsym(library, name);
    Function *function = NULL;
    memcpy((void *)&function, (const void *)&address, sizeof function);
    return function;
}

Problem problem_load(const char *path) {
    void *library = dlopen(path, RTLD_NOW);
    if (library == NULL) {
        stop("cannot load the problem: %s", dlerror());
    }
    const Problem problem = {
        .exact = {find(library, "exact_rho"), find(library, "exact_u"), find(library, "exact_v"),
                  find(library, "exact_T")},
        .exact_pressure = find(library, "exact_p"),
        .source = {find(library, "source_mass"), find(library, "source_momentum_x"),
                   find(library, "source_momentum_y"), find(library, "source_energy")},
    };
    if (problem.exact[RHO] == NULL ||
        (problem.exact[T] == NULL && problem.exact_pressure == NULL)) {
        stop("%s must have exact_rho, and exact_T or exact_p", path);
    }
    return problem;
}

static double value_of(Function *function, double x, double y, double t) {
    return function != NULL ? function(x, y, 0.0, t) : 0.0;
}

Primitive problem_initial_state(const Problem *problem, const Gas *gas, double x, double y) {
    Primitive w;
    for (int k = 0; k < VARIABLES; k++) {
        w.of[k] = value_of(problem->exact[k], x, y, 0.0);
    }
    if (problem->exact[T] == NULL) {
        w.of[T] = value_of(problem->exact_pressure, x, y, 0.0) / (w.of[RHO] * gas->R);
    }
    return w;
}

Conserved problem_source(const Problem *problem, double x, double y, double t) {
    Conserved source;
    for (int k = 0; k < VARIABLES; k++) {
        source.of[k] = value_of(problem->source[k], x, y, t);
    }
    return source;
}
