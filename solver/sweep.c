/* Takes the grid through several stages in one pass over memory.
 *
 * Each thread has a slab of layers. A stage follows one layer behind the stage before it, whose
 * rows are then still in the cache. It must also stay a layer further from the slab's ends, where
 * its neighbours are another thread's. Those seams are done afterwards, stage by stage. */
#include "kernel.h"
#include "state.h"

const double mg_zero = 0.0;

typedef struct {
    const Solver *solver;
    const Stage *stages;
    size_t count;
    size_t seam; /* the stage whose seams are due */
    Peaks peaks[MACHGATE_MAX_THREADS];
} Sweep;

static void run_layer(const Sweep *sweep, size_t stage, size_t layer, Peaks *peaks) {
    const size_t rows = sweep->solver->grid.rows / sweep->solver->grid.layers;
    for (size_t row = layer * rows; row < (layer + 1) * rows; row++) {
        sweep->stages[stage](sweep->solver, row, peaks);
    }
}

/* The peaks are gathered on the stack, so that threads do not write to one cache line. */
static void run_interior(void *context, Range slab) {
    Sweep *sweep = context;
    Peaks peaks = {0};
    for (size_t front = slab.first; front < slab.end; front++) {
        for (size_t stage = 0; stage < sweep->count && slab.first + 2 * stage <= front; stage++) {
            run_layer(sweep, stage, front - stage, &peaks);
        }
    }
    sweep->peaks[slab.part] = peaks;
}

static void run_seams(void *context, Range slab) {
    Sweep *sweep = context;
    for (size_t layer = slab.first; layer < slab.end; layer++) {
        if (layer < slab.first + sweep->seam || layer + sweep->seam >= slab.end) {
            run_layer(sweep, sweep->seam, layer, &sweep->peaks[slab.part]);
        }
    }
}

Peaks mg_sweep(const Solver *solver, const Stage *stages, size_t count) {
    Sweep sweep; /* with no initialiser, which would clear the peaks of every possible thread */
    sweep.solver = solver;
    sweep.stages = stages;
    sweep.count = count;
    share_out(&solver->team, solver->grid.layers, run_interior, &sweep);
    for (sweep.seam = 1; sweep.seam < count; sweep.seam++) {
        share_out(&solver->team, solver->grid.layers, run_seams, &sweep);
    }
    Peaks all = sweep.peaks[0];
    for (size_t part = 1; part < solver->team.size; part++) {
        for (size_t i = 0; i < PEAKS; i++) {
            all.of[i] = larger(sweep.peaks[part].of[i], all.of[i]);
        }
    }
    return all;
}
