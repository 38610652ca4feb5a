/* What another solver left, read once into its dataset. Most checks pass on a flow that does not
 * move, so output that is only what the solver was given gets a warning. */
#include "harness/drivers/command/command.h"
#include "harness/euler/flow.h"
#include "harness/euler/quantities.h"
#include "harness/formats/history_table.h"

#include <float.h>
#include <math.h>
#include <string.h>

typedef struct {
    const Solve *solve;
    Dataset *dataset;
    const Snapshot *start;
    const cJSON *table; /* these two sections, or NULL */
    const cJSON *history;
    Arena arena;
    bool anything; /* was there to read */
} Collector;

/* A section's file, or history.csv, in a folder. */
static TableSource source_of(Collector *c, const cJSON *section, const char *folder) {
    AUTO(text_free) Text name = {0};
    Error ignored; /* the name was checked with the case */
    expand_template((Expansion){c->solve->run, &c->solve->changes},
                    section != NULL ? json_text(section, "file") : "history.csv", &name, &ignored);
    const char *path = arena_printf(&c->arena, "%s/%s", folder, name.data);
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

static void warn_of_copied_state(const Collector *c, const Snapshot *output) {
    AUTO(text_free) Text names = {0};
    for (const Component *part = output->parts; part < output->parts + output->count; part++) {
        if (is_copy(part, snapshot_part(c->start, part->name), c->start->grid)) {
            text_join(&names, ", ", part->name);
        }
    }
    if (names.length > 0) {
        words_adopt(
            &c->dataset->notes.warnings,
            formatted("the output is the input: the solver left %s as input/ had them at t = 0",
                      names.data));
    }
}

static void warn_of_copied_template(Collector *c, const cJSON *section) {
    const char *path = source_of(c, section, c->dataset->folder).path;
    JSON_EACH(member, section != NULL ? case_get(c->solve->run->c, "solver", "templates") : NULL) {
        AUTO(text_free) Text made = {0};
        AUTO(text_free) Text left = {0};
        Error ignored; /* a file that is larger than the template is not its copy */
        if (expand_template_file((Expansion){c->solve->run}, member, &made, &ignored) &&
            read_file(path, made.length, &left, &ignored) && same_text(made.data, left.data)) {
            words_adopt(
                &c->dataset->notes.warnings,
                formatted("the output is the input: the solver left %s as its template made it",
                          member->string));
        }
    }
}

/* For a part that is an error only if a check asks for it. The reason is in `error`. */
static SolveStatus note_absence(const Collector *c, size_t part, Error *error) {
    const Error reason = *error;
    return dataset_put_absence(c->dataset, part, reason.text, error) ? SOLVED : SOLVE_UNWRITABLE;
}

static SolveStatus collect_output(Collector *c, size_t t, Error *error) {
    const Run *run = c->solve->run;
    const bool last = t + 1 == run->time_count;
    const char *folder = output_folder(&c->arena, c->dataset, run, t);
    const TableSource source = source_of(c, c->table, folder);
    const char *path = c->table != NULL ? source.path : folder;
    if (!path_exists(path)) {
        describe(error, "the output for t = %g is missing: there is no %s", run->times[t], path);
        return last ? SOLVE_FAILED : note_absence(c, t, error);
    }
    Snapshot snapshot;
    if (c->table != NULL ? !table_snapshot(&c->arena, &source, c->start->grid, &snapshot, error)
                         : !flow_read(&c->arena, folder, c->start->grid, &snapshot, error)) {
        if (!last) {
            describe(error, "at t = %g, %s", run->times[t], error->text);
        }
        return SOLVE_FAILED;
    }
    c->anything = c->anything || c->table != NULL || snapshot.count > 0;
    if (t > 0 && same_changes(&c->solve->changes, &MAIN_SOLVE)) {
        warn_of_copied_state(c, &snapshot);
    }
    return solve_put(c->solve, c->dataset, t, &snapshot, error) ? SOLVED : SOLVE_UNWRITABLE;
}

/* A table's owner may keep a history.csv of their own design, which only a check would need. */
static SolveStatus collect_history(Collector *c, Error *error) {
    const TableSource source = source_of(c, c->history, c->dataset->folder);
    const bool there = path_exists(source.path);
    const bool promised = c->history != NULL || (c->table == NULL && there);
    if (!promised && !(c->solve->wants & WANTS_HISTORY)) {
        return SOLVED;
    }
    History history;
    if (!(there || fail(error, "the history is missing: there is no %s", source.path)) ||
        !table_history(&c->arena, &source, QUANTITY_NAMES, solve_time(c->solve, c->solve->run->end),
                       &history, error)) {
        return promised ? SOLVE_FAILED : note_absence(c, HISTORY_PART, error);
    }
    Output rows;
    c->anything = true;
    if (!dataset_put_history(c->dataset, &history, &rows, error)) {
        return SOLVE_UNWRITABLE;
    }
    fwrite(history.block, history.columns * sizeof(double), history.rows, rows.stream);
    return output_commit(&rows, error) ? SOLVED : SOLVE_UNWRITABLE;
}

SolveStatus command_collect(const Solve *solve, Dataset *dataset, const Snapshot *start,
                            Error *error) {
    const Run *run = solve->run;
    Collector c = {solve, dataset, start, case_get(run->c, "solver", "table"),
                   case_get(run->c, "solver", "history")};
    if (same_changes(&solve->changes, &MAIN_SOLVE)) {
        warn_of_copied_template(&c, c.table);
        warn_of_copied_template(&c, c.history);
    }
    SolveStatus status = SOLVED;
    for (size_t t = 0; status == SOLVED && t < run->time_count; t++) {
        status = collect_output(&c, t, error);
        arena_rewind(&c.arena, 0);
    }
    if (status == SOLVED) {
        status = collect_history(&c, error);
    }
    arena_free(&c.arena);
    if (status == SOLVED && !c.anything) {
        describe(error, "the output is missing: the solver left no rho.npy, u.npy or history.csv");
        return SOLVE_FAILED;
    }
    return status;
}
