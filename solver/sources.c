/* The sources S and M of a forced flow. */
#include "kernel.h"
#include "state.h"

#include <stdlib.h>
#include <string.h>

machgate_status machgate_force(machgate_solver *solver, machgate_sources sources, void *context,
                               machgate_error *error) {
    const Grid *grid = &solver->grid;
    Forcing *f = &solver->forcing;
    if (sources != NULL && f->mass == NULL) {
        f->mass = calloc(grid->field_size + grid->dimensions * grid->count, sizeof *f->mass);
        if (f->mass == NULL) {
            return mg_fail(error, MACHGATE_NO_MEMORY, "out of memory for the sources");
        }
        for (size_t axis = 0; axis < grid->dimensions; axis++) {
            f->momentum[axis] = f->mass + grid->field_size + axis * grid->count;
        }
    }
    f->sources = sources;
    f->context = context;
    return MACHGATE_OK;
}

/* Sets to 0 what is where `present` is. False if the rest is not finite. */
static bool keep_present(const Grid *grid, Metric present, double *dense) {
    bool finite = true;
    for (size_t cell = 0; cell < grid->count; cell++) {
        dense[cell] = present[cell / grid->length][cell % grid->length] > 0.0 ? dense[cell] : 0.0;
        finite = finite && isfinite(dense[cell]);
    }
    return finite;
}

bool mg_take_sources(Solver *solver, double time) {
    const Grid *grid = &solver->grid;
    const Forcing *f = &solver->forcing;
    double *mass = memset(solver->correction, 0, grid->count * sizeof *mass);
    memset(f->momentum[0], 0, grid->dimensions * grid->count * sizeof *mass);
    f->sources(f->context, time, mass, f->momentum);

    bool finite = keep_present(grid, grid->volume, mass);
    for (size_t axis = 0; axis < grid->dimensions; axis++) {
        finite = keep_present(grid, grid->faces[axis].area, f->momentum[axis]) && finite;
    }
    /* The box is closed, so no flux could balance a mean. */
    const double mean = mg_integral(grid, mass) / grid->fluid_volume;
    for (size_t cell = 0; cell < grid->count; cell++) {
        mass[cell] -= mean;
    }
    mg_to_field(grid, mass, f->mass);
    return finite;
}
