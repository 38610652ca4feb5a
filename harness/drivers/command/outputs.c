/* What another solver left, read once into its dataset. Most checks pass on a flow that does not
 * move, so output that is only what the solver was given is an error. */
#include "harness/case/doubts.h"
#include "harness/drivers/command/command.h"
#include "harness/drivers/grid_output.h"
#include "harness/formats/solver_table.h"

#include <float.h>
#include <math.h>
#include <string.h>

const char *file_named(Collector *c, const cJSON *file) {
    Text name = {0};
    Error ignored; /* the name was checked with the case */
    expand_template((Expansion){c->solve->run, &c->solve->changes}, json_string(file), &name,
                    &ignored);
    return arena_keep(&c->arena, text_take(&name));
}

bool leaves_numpy_files(const Case *c) {
    return case_get(c, "solver", "table") == NULL && case_get(c, "solver", "result") == NULL &&
           case_get(c, "grid", NULL) != NULL;
}

static TableSource source_of(Collector *c, const cJSON *section, const char *folder) {
    const char *path =
        arena_printf(&c->arena, "%s/%s", folder, file_named(c, json_get(section, "file")));
    return (TableSource){path, path + strlen(c->dataset->folder) + 1, json_get(section, "columns"),
                         json_get(section, "header"), &c->dataset->notes};
}

/* To the bit, or as single precision has it. A table has no rows for solid cells. A field that is
 * the same everywhere may well stay so, and does not count. */
static bool is_copy(const Component *part, const Component *original, const Grid *grid) {
    bool exact = original != NULL;
    bool single = exact;
    bool varies = false;
    double first = NAN;
    for (size_t cell = 0, row = 0; (exact || single) && cell < grid->count; cell++) {
        if (!grid_is_solid(grid, cell)) {
            const double value = original->values[cell];
            const double given = part->values[part->on->count == grid->count ? cell : row++];
            exact = exact && given == value;
            single = single && fabs(value) <= (double)FLT_MAX && given == (double)(float)value;
            first = isnan(first) ? given : first;
            varies = varies || given != first;
        }
    }
    return (exact || single) && varies;
}

static bool require_changed_state(const Collector *c, const Snapshot *output, Error *error) {
    AUTO(text_free) Text names = {0};
    for (const Component *part = output->parts; part < output->parts + output->count; part++) {
        if (is_copy(part, snapshot_part(&c->start, part->name), c->start.grid)) {
            text_join(&names, ", ", part->name);
        }
    }
    return names.length == 0 ||
           require_accepted(
               c->solve->run->c, DOUBT_UNCHANGED_OUTPUT, error,
               "the output is the input: the solver left %s as input/ had them at t = 0",
               names.data);
}

SolveStatus note_absence(const Collector *c, size_t part, Error *error) {
    const Error reason = *error;
    return dataset_put_absence(c->dataset, part, reason.text, error) ? SOLVED : SOLVE_UNWRITABLE;
}

static bool read_output(Collector *c, const cJSON *table, size_t t, Snapshot *snapshot,
                        Error *error) {
    const Run *run = c->solve->run;
    const char *folder = output_folder(&c->arena, c->dataset, run, t);
    TableSource source = source_of(c, table, folder);
    source.timed = run_is_timed(run);
    source.time = run->times[t];
    source.time_name = cJSON_GetStringValue(json_get(table, "time"));
    if (table != NULL) {
        return require_written(&c->planted, source.path, error) &&
               table_snapshot(&c->arena, &source, c->start.grid, snapshot, error) &&
               (c->start.grid != NULL || require_domain(c->solve->run, snapshot, error));
    }
    bool good = grid_output_read(&c->arena, folder, c->start.grid, snapshot, error);
    for (size_t p = 0; good && p < snapshot->count; p++) {
        good = require_written(
            &c->planted, arena_printf(&c->arena, "%s/%s.npy", folder, snapshot->parts[p].name),
            error);
    }
    return good;
}

static SolveStatus collect_output(Collector *c, size_t t, Error *error) {
    const Run *run = c->solve->run;
    const cJSON *table = case_get(run->c, "solver", "table");
    if (solver_can(run->c, GIVES_ONLY_NUMBERS)) {
        describe(error, "the solver gives only numbers; name its fields in solver.result");
        return note_absence(c, t, error);
    }
    const bool last = t + 1 == run->time_count;
    const char *folder = output_folder(&c->arena, c->dataset, run, t);
    const char *path = table != NULL ? source_of(c, table, folder).path : folder;
    if (!path_exists(path)) {
        describe(error, "the output%s is missing: there is no %s",
                 run_is_timed(run) ? arena_printf(&c->arena, " for t = %g", run->times[t]) : "",
                 path);
        return last ? SOLVE_FAILED : note_absence(c, t, error);
    }
    Snapshot snapshot;
    if (!read_output(c, table, t, &snapshot, error)) {
        if (!last) {
            describe(error, "at t = %g, %s", run->times[t], error->text);
        }
        return SOLVE_FAILED;
    }
    snapshot_tell_precisions(&c->arena, &snapshot);
    c->anything = c->anything || table != NULL || snapshot.count > 0;
    if (t > 0 && same_changes(&c->solve->changes, &MAIN_SOLVE) &&
        !require_changed_state(c, &snapshot, error)) {
        return SOLVE_FAILED;
    }
    return solve_put(c->solve, c->dataset, t, &snapshot, error) ? SOLVED : SOLVE_UNWRITABLE;
}

SolveStatus command_collect(Collector *c, Error *error) {
    const Run *run = c->solve->run;
    SolveStatus status = SOLVED;
    for (size_t t = 0; status == SOLVED && t < run->time_count; t++) {
        status = case_get(run->c, "solver", "result") != NULL ? collect_result(c, t, error)
                                                              : collect_output(c, t, error);
        arena_rewind(&c->arena, 0);
        if (t == 0 && run->time_count > 1) { /* the first state may rightly equal a copied file */
            forget_suspects(&c->planted);
        }
    }
    status = status == SOLVED ? collect_scalars(c, error) : status;
    status = status == SOLVED ? collect_history(c, error) : status;
    if (status == SOLVED && !c->anything) {
        describe(error, "the output is missing: the solver left no rho.npy, u.npy or history.csv");
        return SOLVE_FAILED;
    }
    return status;
}
