/* What another solver left, read once into its dataset. Most checks pass on a flow that does not
 * move, so output that is only what the solver was given is an error. */
#include "harness/case/doubts.h"
#include "harness/case/plug_in.h"
#include "harness/drivers/command/command.h"
#include "harness/formats/grid_files.h"

#include <float.h>
#include <math.h>

const char *file_named(Execution *e, const cJSON *file) {
    return arena_keep(&e->arena, expanded_string(e->how, file));
}

bool note_absence(Execution *e, size_t part, Error *error) {
    const Error reason = *error;
    return wrote(e, dataset_put_absence(e->dataset, part, reason.text, error));
}

void note_output_of_another_time(Execution *e, size_t time_index) {
    Notes *notes = &e->dataset->notes;
    notes->wrong_times = notes->wrong_times != NULL ? notes->wrong_times : cJSON_CreateArray();
    json_put_number(notes->wrong_times, NULL, (double)time_index);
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

static const char *grid_file(Execution *e, const char *folder, const char *name) {
    return arena_printf(&e->arena, "%s/%s.npy", folder, name);
}

/* The named fields that the solver left as NumPy files, as `solve` does. Each must fit the grid. */
static FieldsStatus read_grid_files(Execution *e, size_t t, Snapshot *snapshot, Error *error) {
    const Run *run = e->solve->run;
    const char *folder = output_folder(&e->arena, e->dataset, run, t);
    if (!path_exists(folder)) {
        describe(error, "the output for t = %g is missing: there is no %s", run->times[t], folder);
        return FIELDS_MISSING;
    }
    const Grid *grid = e->start.grid;
    const Support *cells = support_on_grid(&e->arena, grid, 0);
    bool has_whole_velocity = true;
    for (size_t a = 0; a < grid->dimensions; a++) {
        has_whole_velocity &= path_exists(grid_file(e, folder, VELOCITY_NAMES[a]));
    }
    *snapshot = (Snapshot){.grid = grid, .on_grid = true};
    bool good = grid_files_check_edges(folder, grid, error);
    for (const NamedField *named = PLUG_IN->fields; good && named->name != NULL; named++) {
        const int axis = component_axis(named->name);
        const char *path = grid_file(e, folder, named->name);
        if (!named->in_grid_files || !path_exists(path) || axis >= (int)grid->dimensions) {
            continue;
        }
        Component part = {.name = named->name, .on = cells};
        if (axis >= 0) {
            part.on = support_on_grid(&e->arena, grid, 1U << axis);
            part.field = has_whole_velocity ? "velocity" : NULL;
        }
        good = grid_files_read(&e->arena, path, grid, &part, error) &&
               require_written(&e->supplied, path, error);
        snapshot_add(&e->arena, snapshot, part);
    }
    if (!good) {
        return FIELDS_BROKEN;
    }
    snapshot_tell_precisions(&e->arena, snapshot);
    return FIELDS_READ;
}

static bool collect_fields(Execution *e, size_t t, Error *error) {
    const Run *run = e->solve->run;
    if (solver_can(run->c, GIVES_ONLY_NUMBERS)) {
        e->dataset->notes.only_numbers = true;
        return true;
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
        return false;
    }
    e->found_output = e->found_output || snapshot.count > 0;
    if (t > 0 && same_changes(&e->solve->changes, &MAIN_SOLVE) &&
        !require_changed_state(e, &snapshot, error)) {
        return false;
    }
    return wrote(e, solve_put(e->solve, e->dataset, t, &snapshot, error));
}

static bool collect_all(Execution *e, Error *error) {
    /* A solver that gives nothing but its ending is judged by that, or serves another case. */
    const bool needs_output = e->solver->leaves_grid_files && !has_ending_to_record(e);
    bool good = true;
    for (size_t t = 0; good && t < e->solve->run->time_count; t++) {
        good = collect_fields(e, t, error);
        arena_rewind(&e->arena, 0);
        if (t == 0) { /* the first state may rightly equal a copied file */
            words_free(&e->supplied.suspects);
        }
    }
    return good && collect_history(e, error) && collect_scalars(e, error) &&
           (e->found_output || !needs_output ||
            fail(error, "the output is missing: the solver left no rho.npy, u.npy or history.csv"));
}

/* A run that is meant to fail need not leave its outputs. If any of them is missing or broken, none
 * is trusted, and each check that asks for one is an error. */
static bool withhold_outputs(Execution *e, Error *error) {
    Error reason;
    describe(&reason, "the run failed, as a runs check expects, and left nothing else to judge: %s",
             error->text);
    const size_t times = e->solve->run->time_count;
    const size_t others[] = {SCALARS_PART, HISTORY_PART};
    bool good = true;
    for (size_t i = 0; good && i < times + COUNT(others); i++) {
        *error = reason;
        good = note_absence(e, i < times ? i : others[i - times], error);
    }
    return good;
}

bool collect_outputs(Execution *e, Error *error) {
    const bool collected = collect_all(e, error) ||
                           (!e->unwritable && is_meant_to_fail(e) && withhold_outputs(e, error));
    return collected && record_ending(e, error);
}
