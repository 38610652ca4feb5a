/* The sources S and M of a forced flow, which the paper does not have. */
#include "kernel.h"
#include "state.h"

#include <stdlib.h>
#include <string.h>

machgate_status machgate_force(machgate_solver *solver, machgate_sources sources, void *context,
                               machgate_error *error) {
    const Grid *grid = &solver->grid;
    Forcing *f = &solver->forcing;
    if (sources != NULL && f->storage == NULL) {
        f->storage = calloc(grid->field_size + grid->dimensions * grid->cell_count, sizeof(double));
        if (f->storage == NULL) {
            return mg_fail(error, MACHGATE_NO_MEMORY, "out of memory for the sources");
        }
        f->mass = f->storage;
        for (size_t axis = 0; axis < grid->dimensions; axis++) {
            f->momentum[axis] = f->storage + grid->field_size + axis * grid->cell_count;
        }
    }
    f->sources = sources;
    f->context = context;
    return MACHGATE_OK;
}

/* Sets to 0 the entries whose volume or area is 0. Returns false if another is not finite. */
static bool clear_ignored(const Grid *grid, Metric measure, double *dense) {
    bool finite = true;
    for (size_t cell = 0; cell < grid->cell_count; cell++) {
        dense[cell] = metric_at(grid, measure, cell) > 0.0 ? dense[cell] : 0.0;
        finite = finite && isfinite(dense[cell]);
    }
    return finite;
}

bool mg_evaluate_sources(Solver *solver, double time) {
    const Grid *grid = &solver->grid;
    const Forcing *f = &solver->forcing;
    double *mass = solver->given_mass_source;
    memset(mass, 0, grid->cell_count * sizeof *mass);
    memset(f->momentum[0], 0, grid->dimensions * grid->cell_count * sizeof *mass);
    f->sources(f->context, time, mass, f->momentum);

    bool finite = clear_ignored(grid, grid->volume, mass);
    for (size_t axis = 0; axis < grid->dimensions; axis++) {
        finite = clear_ignored(grid, grid->faces[axis].area, f->momentum[axis]) && finite;
    }
    /* The box is closed, so no flux could balance a mean. */
    const double mean = mg_integral(grid, mass) / grid->fluid_volume;
    for (size_t cell = 0; cell < grid->cell_count; cell++) {
        mass[cell] -= mean;
    }
    mg_to_field(grid, mass, f->mass);
    return finite;
}
