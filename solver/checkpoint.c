/* Checkpoints. To go on bit for bit, one holds more than the flow: also the earlier levels that the
 * guess is made from, and what the kept factor was made of.
 *
 * Format 1 is the header below, the kept factor's dρ/dπ, and then the fields of list_fields, all
 * without ghosts and with x varying fastest. */
#include "state.h"

#include <math.h>
#include <string.h>

enum { VERSION = 1, MAX_FIELDS = 7 };

/* The entries before TIME identify the problem. */
enum { FORMAT, CELLS_X, CELLS_Y, CELLS_Z, EPS, GAMMA, ETA1, MEAN, VOLUME, TIME };
enum { LAST_DT = TIME + 1, DT_BEFORE, STEPS, REJECTIONS, ITERATIONS, CONSERVED, FACTOR_DT, HEADER };

static void write_header(const Solver *solver, double *header) {
    header[FORMAT] = VERSION;
    for (size_t axis = 0; axis < 3; axis++) {
        header[CELLS_X + axis] = (double)solver->grid.cells[axis];
    }
    header[EPS] = solver->law.eps;
    header[GAMMA] = solver->law.gamma;
    header[ETA1] = solver->eta1;
    header[MEAN] = solver->law.mean;
    header[VOLUME] = solver->grid.fluid_volume;
    header[TIME] = solver->time;
    header[LAST_DT] = solver->earlier_dt[0];
    header[DT_BEFORE] = solver->earlier_dt[1];
    header[STEPS] = (double)solver->steps;
    header[REJECTIONS] = (double)solver->rejections;
    header[ITERATIONS] = (double)solver->iterations;
    header[CONSERVED] = solver->conserved;
    header[FACTOR_DT] = solver->factor_dt;
}

static size_t list_fields(const Solver *solver, double **fields) {
    size_t count = 0;
    fields[count++] = solver->now.deviation;
    fields[count++] = solver->now.pressure;
    fields[count++] = solver->earlier[0];
    fields[count++] = solver->earlier[1];
    for (size_t axis = 0; axis < solver->grid.dimensions; axis++) {
        fields[count++] = solver->now.velocity[axis];
    }
    return count;
}

size_t machgate_checkpoint_length(const machgate_solver *solver) {
    double *fields[MAX_FIELDS];
    return HEADER + (1 + list_fields(solver, fields)) * solver->grid.count;
}

void machgate_save(const machgate_solver *solver, double *checkpoint) {
    const size_t cells = solver->grid.count;
    double *fields[MAX_FIELDS];
    const size_t count = list_fields(solver, fields);
    write_header(solver, checkpoint);
    memcpy(checkpoint + HEADER, solver->factor_softness, cells * sizeof *checkpoint);
    for (size_t i = 0; i < count; i++) {
        mg_to_dense(&solver->grid, fields[i], checkpoint + HEADER + (1 + i) * cells);
    }
}

static bool fits(const Solver *solver, const double *checkpoint, size_t length) {
    double own[HEADER];
    write_header(solver, own);
    bool same = length == machgate_checkpoint_length(solver);
    for (size_t i = 0; same && i < HEADER; i++) {
        const bool is_count = i >= STEPS && i <= ITERATIONS;
        same = i < TIME ? checkpoint[i] == own[i]
                        : !is_count || (checkpoint[i] >= 0.0 && checkpoint[i] <= 1e15);
    }
    return same;
}

/* The header does not name the walls and solids, but a flow through them gives itself away. */
static bool is_a_flow(const Solver *solver, const double *checkpoint, size_t length) {
    const Grid *grid = &solver->grid;
    const double *deviation = checkpoint + HEADER + grid->count;
    const double *velocity = checkpoint + length - grid->dimensions * grid->count;
    bool sound = true;
    for (size_t i = 0; i < length; i++) {
        sound = sound && isfinite(checkpoint[i]);
    }
    for (size_t cell = 0; cell < grid->count; cell++) {
        sound = sound && solver->law.mean + deviation[cell] > 0.0;
        for (size_t axis = 0; axis < grid->dimensions; axis++) {
            const bool open =
                grid->faces[axis].area[cell / grid->length][cell % grid->length] > 0.0;
            sound = sound && (open || velocity[axis * grid->count + cell] == 0.0);
        }
    }
    return sound;
}

machgate_status machgate_restore(machgate_solver *solver, const double *checkpoint, size_t length,
                                 machgate_error *error) {
    if (!fits(solver, checkpoint, length) || !is_a_flow(solver, checkpoint, length)) {
        return mg_fail(error, MACHGATE_INVALID, "not a format 1 checkpoint of this problem");
    }
    solver->time = checkpoint[TIME];
    solver->earlier_dt[0] = checkpoint[LAST_DT];
    solver->earlier_dt[1] = checkpoint[DT_BEFORE];
    solver->steps = (size_t)checkpoint[STEPS];
    solver->rejections = (size_t)checkpoint[REJECTIONS];
    solver->iterations = (size_t)checkpoint[ITERATIONS];
    solver->conserved = checkpoint[CONSERVED];
    solver->factor_dt = checkpoint[FACTOR_DT];

    const size_t cells = solver->grid.count;
    double *fields[MAX_FIELDS];
    const size_t count = list_fields(solver, fields);
    memcpy(solver->factor_softness, checkpoint + HEADER, cells * sizeof *checkpoint);
    for (size_t i = 0; i < count; i++) {
        mg_to_field(&solver->grid, checkpoint + HEADER + (1 + i) * cells, fields[i]);
    }
    mg_find_rate(solver);
    const machgate_status status = solver->factor_dt > 0.0 ? mg_refactor(solver) : MACHGATE_OK;
    return status == MACHGATE_OK ? status : mg_fail(error, status, "cannot remake the kept factor");
}
