/* The fields that solver.result describes, and where they must lie. */
#include "harness/formats/result.h"
#include "harness/case/doubts.h"
#include "harness/case/manufactured/manufactured.h"
#include "harness/data/mesh/mesh.h"
#include "harness/drivers/command/command.h"
#include "harness/drivers/transform/result.h"

#include <math.h>

/* Printing may move a point on an edge out of its cell, but not by a tenth of it. */
static bool is_in_cell(const double *position, const Grid *grid, size_t cell) {
    size_t at[3];
    split_index(grid->cells, cell, at);
    bool inside = true;
    for (size_t a = 0; a < grid->dimensions && a < 3; a++) {
        const double width = grid->widths[a][at[a]];
        const double printed = fmin(1e-5 * (fabs(position[a]) + width), 0.1 * width);
        inside = inside && fabs(position[a] - grid_centre(grid, a, at[a])) <= 0.5 * width + printed;
    }
    return inside;
}

/* Points are sorted as cells are, so each is usually in or on the next fluid cell. Points that a
 * slight move has put into another order are matched by the cells that hold them. */
static bool has_one_per_cell(const Support *on, const Grid *grid, Error *error) {
    if (on->mesh != NULL || on->dimensions != grid->dimensions) {
        return fail(error, "it has a mesh, or other axes than the case's grid");
    }
    if (on->count != grid_fluid_cells(grid)) {
        return fail(error, "it has %zu rows, and the case's grid has %zu cells", on->count,
                    grid_fluid_cells(grid));
    }
    AUTO_FREE bool *taken = NEW(bool, grid->count);
    bool in_order = true;
    bool in_any_order = true;
    for (size_t i = 0, next = 0; i < on->count; i++, next++) {
        double position[3];
        support_position(on, i, position);
        while (grid_is_solid(grid, next)) {
            next++;
        }
        in_order = in_order &&
                   (is_in_cell(position, grid, next) ||
                    fail(error, "the rows do not fit the case's grid: the %s stands for its %s",
                         support_place(on, i).text, grid_place(grid, next).text));
        const size_t cell = grid_cell_at(grid, position);
        in_any_order = in_any_order && !taken[cell] && !grid_is_solid(grid, cell) &&
                       is_in_cell(position, grid, cell);
        taken[cell] = true;
    }
    return in_order || in_any_order;
}

/* Fields with a point in each fluid cell get the case's grid, so that a cut can reach its walls and
 * cross its periodic ends. Other points, such as nodes, are refused only on request. */
static bool place_on_grid(const Execution *e, Snapshot *snapshot, Error *error) {
    const Grid *grid = e->start.grid;
    for (size_t p = 0; grid != NULL && p < snapshot->count; p++) {
        const Support *on = snapshot->parts[p].on;
        const bool is_known = p > 0 && on == snapshot->parts[p - 1].on;
        if (!is_known && !has_one_per_cell(on, grid, error)) {
            return !e->solver->one_per_cell || fail(error, "%s: %s", snapshot->source, error->text);
        }
    }
    snapshot->grid = grid;
    return true;
}

static bool require_domain(const Run *run, const Snapshot *snapshot, Error *error) {
    const bool fills_grid = snapshot->grid != NULL && run->c->domain.node == NULL;
    const Support *before = NULL;
    for (size_t p = 0; p < snapshot->count; p++) {
        const Component *part = &snapshot->parts[p];
        const Support *on = part->on;
        /* A spare part is checked under its other name, and a patch is not meant to fill it. */
        if (part->spare || (on->mesh != NULL && on->mesh->role != MESH_DOMAIN)) {
            continue;
        }
        /* A profile that follows a field in one file has fewer axes, and need not fill them. */
        const bool skipped = on == before || (before != NULL && on->mesh == NULL &&
                                              on->dimensions < before->dimensions);
        before = on;
        if (skipped) {
            continue;
        }
        const Box box = support_box(on);
        if (!fills_grid && !domain_is_filled(run, &box, error)) {
            return fail(error, "%s does not fill the domain, as one rank's piece would not: %s",
                        part->name, error->text);
        }
        if (!manufactured_holds_on(run, on, run_is_timed(run) ? run->end : snapshot->time, error)) {
            return fail(error, "at the points of %s, %s", part->name, error->text);
        }
    }
    return true;
}

/* A transformed result is brought to the points of the main solve's, which were checked there. */
static bool place_fields(Execution *e, size_t t, Snapshot *snapshot, Error *error) {
    const Solve *solve = e->solve;
    if (!solve->changes.transformed) {
        return place_on_grid(e, snapshot, error) && require_domain(solve->run, snapshot, error);
    }
    const Snapshot result = *snapshot;
    const Snapshot *original = dataset_snapshot(&solve->after[0], t, error);
    return original != NULL && transform_back(&e->arena, solve->run, &solve->changes.transform,
                                              &result, original, snapshot, error);
}

static bool complete_fields(Execution *e, size_t t, Snapshot *snapshot, Error *error) {
    const Run *run = e->solve->run;
    if (snapshot->count == 0) {
        return fail(error, "%s: it has no field that can be used%s%.1000s", snapshot->source,
                    snapshot->unusable[0] != '\0' ? ":\n" : "", snapshot->unusable);
    }
    if (!run_is_timed(run) && snapshot->time == 0.0 && e->supplied.copied > 0 &&
        !require_accepted(run->c, DOUBT_TIME_ZERO, error,
                          "%s: its last state is at t = 0, so the solver may not have run",
                          snapshot->source)) {
        return false;
    }
    snapshot_tell_precisions(&e->arena, snapshot);
    return place_fields(e, t, snapshot, error) &&
           derive_fields(&e->arena, run, run_is_timed(run) ? run->times[t] : snapshot->time,
                         snapshot, error);
}

/* A time's fields are in its own folder, such as at_1. With no such folder, they are among the
 * times that the last files hold. */
FieldsStatus read_result(Execution *e, size_t t, Snapshot *snapshot, Error *error) {
    const Run *run = e->solve->run;
    const char *own_folder = output_folder(&e->arena, e->dataset, run, t);
    const bool has_own_folder = is_folder(own_folder);
    if (t == 0 && !has_own_folder && !(e->solve->wants & WANTS_START)) {
        describe(error, "no check needs the output for t = 0");
        return FIELDS_MISSING;
    }
    AUTO(words_free) Words files = {0};
    AUTO(words_free) Words sources = {0};
    bool has_own_files = has_own_folder;
    bool broken = false;
    bool found_wrong_time = false;
    EACH_OF(file, e->solver->result_files) {
        const char *name = file_named(e, file);
        words_add(&files, name);
        has_own_files =
            has_own_files && path_exists(arena_printf(&e->arena, "%s/%s", own_folder, name));
    }
    const ResultSource source = {.folder = has_own_folder ? own_folder : e->dataset->folder,
                                 .files = &files,
                                 .keys = run->c->result,
                                 .timed = run_is_timed(run),
                                 .time = solve_time(e->solve, run->times[t]),
                                 .needs_time = !has_own_folder,
                                 .root = e->dataset->folder,
                                 .wants_extras = e->solve->wants & WANTS_EXTRAS,
                                 .may_leave_gaps = domain_is_no_box(run->c),
                                 .lacks_domain =
                                     run->c->domain.node == NULL && run->c->grid.node == NULL,
                                 .notes = &e->dataset->notes,
                                 .sources = &sources,
                                 .known_times = e->known_times,
                                 .must_be_sound = true,
                                 .found_broken = &broken,
                                 .found_wrong_time = &found_wrong_time};
    bool good = result_read(&e->arena, &source, snapshot, error);
    for (size_t i = 0; good && i < sources.count; i++) {
        good = require_written(&e->supplied, sources.items[i], error);
    }
    /* A NaN in any field says that the solver broke down, whichever field is judged. */
    if (good && !field_is_finite((Field){snapshot->count, snapshot->parts}, error)) {
        describe(error, "%s: %s; if that field may hold anything, name it in solver.result.ignore",
                 snapshot->source, error->text);
        return FIELDS_BROKEN;
    }
    if (good && complete_fields(e, t, snapshot, error)) {
        return FIELDS_READ;
    }
    /* A solver may put its input into at_0, and leave out some fields there. */
    const bool is_fatal = broken || (has_own_files && t > 0);
    /* A file may rightly hold other times beside the wanted one. */
    if (found_wrong_time && !broken && snapshot->count == 0) {
        note_output_of_another_time(e, is_fatal ? run->time_count - 1 : t);
    }
    return is_fatal ? FIELDS_BROKEN : FIELDS_MISSING;
}
