/* Checkpoints. So that a run goes on bit for bit, a checkpoint holds more than the flow: it also
 * has the earlier levels from which the guess is made, and the values in the kept Cholesky factor.
 *
 * Format 1 is the header below, the kept factor's dρ/dπ, and then the fields of list_fields, all
 * without ghosts and with x varying fastest. */
#include "state.h"

#include <math.h>
#include <string.h>

enum { VERSION = 1, MAX_FIELDS = 7 };

/* The header's entries. Those before TIME identify the problem. */
enum {
    FORMAT,
    CELLS_X,
    CELLS_Y,
    CELLS_Z,
    EPS,
    GAMMA,
    ETA1,
    RHO_BAR,
    VOLUME,
    TIME,
    LAST_DT,
    DT_BEFORE,
    STEPS,
    REJECTIONS,
    ITERATIONS,
    CONSERVED,
    FACTOR_DT,
    HEADER_SIZE
};

static void write_header(const Solver *solver, double *header) {
    header[FORMAT] = VERSION;
    for (size_t axis = 0; axis < 3; axis++) {
        header[CELLS_X + axis] = (double)solver->grid.cells[axis];
    }
    header[EPS] = solver->law.eps;
    header[GAMMA] = solver->law.gamma;
    header[ETA1] = solver->eta1;
    header[RHO_BAR] = solver->law.rho_bar;
    header[VOLUME] = solver->grid.fluid_volume;
    header[TIME] = solver->time;
    header[LAST_DT] = solver->earlier_dt[0];
    header[DT_BEFORE] = solver->earlier_dt[1];
    header[STEPS] = (double)solver->steps;
    header[REJECTIONS] = (double)solver->rejections;
    header[ITERATIONS] = (double)solver->iterations;
    header[CONSERVED] = solver->conserved_integral;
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
    return HEADER_SIZE + (1 + list_fields(solver, fields)) * solver->grid.cell_count;
}

void machgate_save(const machgate_solver *solver, double *checkpoint) {
    const size_t cells = solver->grid.cell_count;
    double *fields[MAX_FIELDS];
    const size_t count = list_fields(solver, fields);
    write_header(solver, checkpoint);
    memcpy(checkpoint + HEADER_SIZE, solver->factor_compressibility, cells * sizeof *checkpoint);
    for (size_t i = 0; i < count; i++) {
        mg_to_dense(&solver->grid, fields[i], checkpoint + HEADER_SIZE + (1 + i) * cells);
    }
}

static bool header_matches(const Solver *solver, const double *checkpoint, size_t length) {
    double own[HEADER_SIZE];
    write_header(solver, own);
    bool valid = length == machgate_checkpoint_length(solver);
    for (size_t i = FORMAT; valid && i < TIME; i++) {
        valid = checkpoint[i] == own[i];
    }
    for (size_t i = STEPS; valid && i <= ITERATIONS; i++) {
        valid = checkpoint[i] >= 0.0 && checkpoint[i] <= 1e15; /* it is converted to a size_t */
    }
    return valid;
}

/* The header does not name the walls and solids, so closed faces are checked for a velocity. */
static bool values_are_valid(const Solver *solver, const double *checkpoint, size_t length) {
    const Grid *grid = &solver->grid;
    const double *deviation = checkpoint + HEADER_SIZE + grid->cell_count;
    const double *velocity = checkpoint + length - grid->dimensions * grid->cell_count;
    bool valid = true;
    for (size_t i = 0; i < length; i++) {
        valid = valid && isfinite(checkpoint[i]);
    }
    for (size_t cell = 0; cell < grid->cell_count; cell++) {
        valid = valid && solver->law.rho_bar + deviation[cell] > 0.0;
        for (size_t axis = 0; axis < grid->dimensions; axis++) {
            const bool open = metric_at(grid, grid->faces[axis].area, cell) > 0.0;
            valid = valid && (open || velocity[axis * grid->cell_count + cell] == 0.0);
        }
    }
    return valid;
}

machgate_status machgate_restore(machgate_solver *solver, const double *checkpoint, size_t length,
                                 machgate_error *error) {
    if (!header_matches(solver, checkpoint, length) ||
        !values_are_valid(solver, checkpoint, length)) {
        return mg_fail(error, MACHGATE_INVALID, "not a format 1 checkpoint of this problem");
    }
    solver->time = checkpoint[TIME];
    solver->earlier_dt[0] = checkpoint[LAST_DT];
    solver->earlier_dt[1] = checkpoint[DT_BEFORE];
    solver->steps = (size_t)checkpoint[STEPS];
    solver->rejections = (size_t)checkpoint[REJECTIONS];
    solver->iterations = (size_t)checkpoint[ITERATIONS];
    solver->conserved_integral = checkpoint[CONSERVED];
    solver->factor_dt = checkpoint[FACTOR_DT];

    const size_t cells = solver->grid.cell_count;
    double *fields[MAX_FIELDS];
    const size_t count = list_fields(solver, fields);
    memcpy(solver->factor_compressibility, checkpoint + HEADER_SIZE, cells * sizeof *checkpoint);
    for (size_t i = 0; i < count; i++) {
        mg_to_field(&solver->grid, checkpoint + HEADER_SIZE + (1 + i) * cells, fields[i]);
    }
    mg_find_rate(solver);
    const machgate_status status = solver->factor_dt > 0.0 ? mg_refactor(solver) : MACHGATE_OK;
    return status == MACHGATE_OK ? status : mg_fail(error, status, "cannot remake the kept factor");
}
