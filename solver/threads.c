/* The one file that uses OpenMP. A compiler without it runs the parts in turn. */
#include "state.h"

static void run_on_threads(size_t size, size_t count, Task task, void *context) {
#pragma omp parallel for num_threads((int)size) schedule(static)
    for (size_t part = 0; part < size; part++) {
        const size_t first = count * part / size;
        const size_t end = count * (part + 1) / size;
        task(context, (Range){.part = part, .first = first, .end = end});
    }
}

size_t machgate_use_threads(machgate_solver *solver, size_t threads) {
    const size_t layers = solver->grid.layers;
    const size_t most = layers < MACHGATE_MAX_THREADS ? layers : MACHGATE_MAX_THREADS;
    solver->team = (Team){.size = threads < most ? threads : most, .run = run_on_threads};
    return solver->team.size > 1 ? solver->team.size : 1;
}
