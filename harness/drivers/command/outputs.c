/* What another solver left, read once into its dataset. Most checks pass on a flow that does not
 * move, so output that is only what the solver was given is an error. */
#include "harness/case/doubts.h"
#include "harness/drivers/command/command.h"
#include "harness/drivers/grid_output.h"

#include <float.h>
#include <math.h>

const char *file_named(Execution *e, const cJSON *file) {
    return arena_keep(&e->arena, expanded_string(e->how, file));
}

SolveStatus note_absence(const Execution *e, size_t part, Error *error) {
    const Error reason = *error;
    return dataset_put_absence(e->dataset, part, reason.text, error) ? SOLVED : SOLVE_UNWRITABLE;
}

/* Whether a part has the original's values, to the bit or in single precision. It may leave out the
 * solid cells. A field that is the same everywhere may well stay so, and does not count. */
static bool is_copy(const Component *part, const Component *original, const Grid *grid) {
    const bool has_every_cell = part->on->count == grid->count;
    bool exact = has_every_cell || part->on->count == grid_fluid_cells(grid);
    bool single = exact;
    bool varies = false;
    double first = NAN;
    for (size_t cell = 0, row = 0; (exact || single) && cell < grid->count; cell++) {
        if (!grid_is_solid(grid, cell)) {
            const double value = original->values[cell];
            const double given = part->values[has_every_cell ? cell : row++];
            exact = exact && given == value;
            single = single && fabs(value) <= (double)FLT_MAX && given == (double)(float)value;
            first = isnan(first) ? given : first;
            varies = varies || given != first;
        }
    }
    return (exact || single) && varies;
}

static bool require_changed_state(const Execution *e, const Snapshot *output, Error *error) {
    AUTO(text_free) Text names = {0};
    for (const Component *part = output->parts; part < output->parts + output->count; part++) {
        const Component *original = snapshot_part(&e->start, part->name);
        if (original != NULL && is_copy(part, original, e->start.grid)) {
            text_join(&names, ", ", part->name);
        }
    }
    return names.length == 0 ||
           require_accepted(
               e->solve->run->c, DOUBT_UNCHANGED_OUTPUT, error,
               "the output is the input: the solver left %s as input/ had them at t = 0",
               names.data);
}

static FieldsStatus read_grid_files(Execution *e, size_t t, Snapshot *snapshot, Error *error) {
    const Run *run = e->solve->run;
    const char *folder = output_folder(&e->arena, e->dataset, run, t);
    if (!path_exists(folder)) {
        describe(error, "the output for t = %g is missing: there is no %s", run->times[t], folder);
        return FIELDS_MISSING;
    }
    bool good = grid_output_read(&e->arena, folder, e->start.grid, snapshot, error);
    for (size_t p = 0; good && p < snapshot->count; p++) {
        const char *path = arena_printf(&e->arena, "%s/%s.npy", folder, snapshot->parts[p].name);
        good = require_written(&e->supplied, path, error);
    }
    if (!good) {
        return FIELDS_BROKEN;
    }
    snapshot_tell_precisions(&e->arena, snapshot);
    return FIELDS_READ;
}

static SolveStatus collect_fields(Execution *e, size_t t, Error *error) {
    const Run *run = e->solve->run;
    if (solver_can(run->c, GIVES_ONLY_NUMBERS)) {
        describe(error, "the solver gives only numbers; name its fields in solver.result");
        return note_absence(e, t, error);
    }
    const bool last = t + 1 == run->time_count;
    Snapshot snapshot;
    const FieldsStatus status = e->solver->leaves_grid_files
                                    ? read_grid_files(e, t, &snapshot, error)
                                    : read_result(e, t, &snapshot, error);
    if (status == FIELDS_MISSING && !last) {
        return note_absence(e, t, error);
    }
    if (status != FIELDS_READ) {
        if (!last) {
            describe(error, "at t = %g, %s", run->times[t], error->text);
        }
        return SOLVE_FAILED;
    }
    e->found_output = e->found_output || snapshot.count > 0;
    if (t > 0 && same_changes(&e->solve->changes, &MAIN_SOLVE) &&
        !require_changed_state(e, &snapshot, error)) {
        return SOLVE_FAILED;
    }
    return solve_put(e->solve, e->dataset, t, &snapshot, error) ? SOLVED : SOLVE_UNWRITABLE;
}

SolveStatus collect_outputs(Execution *e, Error *error) {
    SolveStatus status = SOLVED;
    for (size_t t = 0; status == SOLVED && t < e->solve->run->time_count; t++) {
        status = collect_fields(e, t, error);
        arena_rewind(&e->arena, 0);
        if (t == 0) { /* the first state may rightly equal a copied file */
            forget_suspects(&e->supplied);
        }
    }
    status = status == SOLVED ? collect_scalars(e, error) : status;
    status = status == SOLVED ? collect_history(e, error) : status;
    if (status == SOLVED && !e->found_output) {
        describe(error, "the output is missing: the solver left no rho.npy, u.npy or history.csv");
        return SOLVE_FAILED;
    }
    return status;
}
