/* Takes the grid through several stages in one pass over memory.
 *
 * Each thread has a slab of layers. A stage follows one layer behind the stage before it, whose
 * rows are then still in the cache. Near the ends of a slab it would need another thread's rows, so
 * stage s skips the s layers at each end. Those are the seams, done afterwards, stage by stage. */
#include "kernel.h"
#include "state.h"

const double mg_zero = 0.0;

typedef struct {
    const Solver *solver;
    const Stage *stages;
    size_t stage_count;
    size_t seam_stage; /* the stage whose seams are being done */
    Maxima maxima[MACHGATE_MAX_THREADS];
} Sweep;

static void run_layer(const Sweep *sweep, size_t stage, size_t layer, Maxima *maxima) {
    const size_t rows = sweep->solver->grid.rows / sweep->solver->grid.layers;
    for (size_t row = layer * rows; row < (layer + 1) * rows; row++) {
        sweep->stages[stage](sweep->solver, row, maxima);
    }
}

/* The maxima are gathered on the stack, so that threads do not write to one cache line. */
static void run_interior(void *context, Range slab) {
    Sweep *sweep = context;
    Maxima maxima = {0};
    for (size_t front = slab.first; front < slab.end; front++) {
        for (size_t stage = 0; stage < sweep->stage_count && slab.first + 2 * stage <= front;
             stage++) {
            run_layer(sweep, stage, front - stage, &maxima);
        }
    }
    sweep->maxima[slab.part] = maxima;
}

static void run_seams(void *context, Range slab) {
    Sweep *sweep = context;
    for (size_t layer = slab.first; layer < slab.end; layer++) {
        if (layer < slab.first + sweep->seam_stage || layer + sweep->seam_stage >= slab.end) {
            run_layer(sweep, sweep->seam_stage, layer, &sweep->maxima[slab.part]);
        }
    }
}

Maxima mg_sweep(const Solver *solver, const Stage *stages, size_t count) {
    Sweep sweep; /* with no initialiser, which would clear the maxima of every possible thread */
    sweep.solver = solver;
    sweep.stages = stages;
    sweep.stage_count = count;
    share_out(&solver->team, solver->grid.layers, run_interior, &sweep);
    for (sweep.seam_stage = 1; sweep.seam_stage < count; sweep.seam_stage++) {
        share_out(&solver->team, solver->grid.layers, run_seams, &sweep);
    }
    Maxima all = sweep.maxima[0];
    for (size_t part = 1; part < solver->team.size; part++) {
        for (size_t i = 0; i < MAXIMA_COUNT; i++) {
            all.of[i] = larger(sweep.maxima[part].of[i], all.of[i]);
        }
    }
    return all;
}
