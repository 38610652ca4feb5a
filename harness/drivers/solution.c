#include "harness/drivers/solution.h"

#include "harness/base/files.h"
#include "harness/base/memory.h"
#include "harness/euler/transform.h"
#include "harness/formats/snapshot_files.h"

#include <stdlib.h>
#include <string.h>

const char *const VARIANT_NAMES[] = {"main",    "limit",       "fft",       "cholmod",
                                     "restart", "transformed", "reference", NULL};
const char HISTORY_ROWS_FILE[] = "history.rows";

char *output_folder(const char *folder, const Run *run, size_t time_index) {
    return time_index + 1 == run->time_count ? copy_of(folder)
                                             : formatted("%s/at_%zu", folder, time_index);
}

static bool same_key(const Check *a, const Check *b, const char *key) {
    return json_equal(json_get(a->node, key), json_get(b->node, key));
}

Solution *solution_find(Solution *first, Variant variant, const Check *check) {
    for (Solution *s = first; s != NULL; s = s->next) {
        if (s->variant == variant &&
            (variant != VARIANT_RESTART || same_key(s->check, check, "at")) &&
            (variant != VARIANT_REFERENCE || same_key(s->check, check, "against")) &&
            (variant != VARIANT_TRANSFORMED ||
             (same_key(s->check, check, "under") && same_key(s->check, check, "axes")))) {
            return s;
        }
    }
    return NULL;
}

char *solution_file(const Solution *solution, const char *section, const char *folder) {
    Case *c = solution->c;
    const size_t bound = c->bound;
    case_bind(c, solution->run->index);
    Text name = {0};
    Error ignored; /* the name was checked with the case */
    expand_template(c, json_text(case_get(c, "solver", section), "file"),
                    (Expansion){.limit = solution->variant == VARIANT_LIMIT}, &name, &ignored);
    case_bind(c, bound);
    char *path = formatted("%s/%s", folder, name.data);
    text_free(&name);
    return path;
}

/* A file may be read again after its values were dropped, and is noted only the first time. */
static TableSource source_of(Solution *solution, const char *section, const char *path,
                             bool noted) {
    const cJSON *keys = case_get(solution->c, "solver", section);
    return (TableSource){path, path + strlen(solution->folder) + 1, json_get(keys, "columns"),
                         json_get(keys, "header"), noted ? NULL : &solution->notes};
}

static void pass_on_warnings(Solution *solution) {
    for (size_t i = 0; i < solution->notes.warnings.count; i++) {
        case_warning(solution->c, NULL, "%s", solution->notes.warnings.items[i]);
    }
    words_free(&solution->notes.warnings);
}

static bool has_table(const Solution *solution) {
    return case_get(solution->c, "solver", "table") != NULL;
}

static char *output_path(const Solution *solution, size_t time_index) {
    char *folder = output_folder(solution->folder, solution->run, time_index);
    char *path = has_table(solution) ? solution_file(solution, "table", folder) : copy_of(folder);
    free(folder);
    return path;
}

static bool has_output(const Solution *solution, size_t time_index) {
    char *path = output_path(solution, time_index);
    const bool there = path_exists(path);
    free(path);
    return there;
}

static bool load_grid(Solution *solution, Error *error) {
    Case *c = solution->c;
    if (solution->grid.count > 0 || case_get(c, "grid", NULL) == NULL) {
        return true;
    }
    const size_t bound = c->bound;
    case_bind(c, solution->run->index);
    const bool built = grid_build(c, solution->run, &solution->grid);
    case_bind(c, bound);
    if (!built) {
        grid_free(&solution->grid);
        return fail(error, "%s", c->document.problems.items[c->document.problems.count - 1]);
    }
    if (solution->variant == VARIANT_TRANSFORMED) {
        Grid original = solution->grid;
        const Transform transform = transform_of(solution->check->node, &original);
        solution->grid = transform_grid(&transform, &original);
        grid_free(&original);
    }
    return true;
}

const Grid *solution_grid(Solution *solution) {
    Error ignored;
    return load_grid(solution, &ignored) && solution->grid.count > 0 ? &solution->grid : NULL;
}

static bool load_snapshot(Solution *solution, size_t time_index, Snapshot *snapshot, Error *error) {
    char *path = output_path(solution, time_index);
    bool good = load_grid(solution, error);
    if (good && !path_exists(path)) {
        good = fail(error, "the output for t = %g is missing: there is no %s",
                    solution->run->times[time_index], path);
    }
    if (good && has_table(solution)) {
        const TableSource source = source_of(solution, "table", path, solution->inspected);
        good = snapshot_read_table(&source, solution->grid.count > 0 ? &solution->grid : NULL,
                                   snapshot, error);
        pass_on_warnings(solution);
    } else if (good) {
        good = snapshot_read(path, &solution->grid, snapshot, error);
    }
    free(path);
    return good;
}

const Snapshot *solution_snapshot(Solution *solution, size_t time_index, Error *error) {
    if (solution->snapshots == NULL) {
        solution->snapshots = NEW(Snapshot, solution->run->time_count);
    }
    Snapshot *snapshot = &solution->snapshots[time_index];
    if (snapshot->count == 0 && !load_snapshot(solution, time_index, snapshot, error)) {
        snapshot_free(snapshot);
        return NULL;
    }
    return snapshot;
}

static char *history_path(const Solution *solution) {
    if (case_get(solution->c, "solver", "history") != NULL) {
        return solution_file(solution, "history", solution->folder);
    }
    return path_join(solution->folder,
                     case_is_external(solution->c) ? "history.csv" : HISTORY_ROWS_FILE);
}

History *solution_history(Solution *solution, Error *error) {
    if (solution->history.rows > 0) {
        return &solution->history;
    }
    char *path = history_path(solution);
    const TableSource source = source_of(solution, "history", path, solution->history_noted);
    const double end = solution->run->times[solution->run->time_count - 1];
    bool good = path_exists(path) || fail(error, "the history is missing: there is no %s", path);
    good = good && (case_is_external(solution->c)
                        ? history_from_table(&source, end, &solution->history, error)
                        : history_open(path, &solution->history, error));
    free(path);
    solution->history_noted = true;
    pass_on_warnings(solution);
    if (!good) {
        history_free(&solution->history);
    }
    return good ? &solution->history : NULL;
}

bool solution_inspect(Solution *solution, Error *error) {
    const size_t end = solution->run->time_count - 1;
    bool good = true;
    bool anything = has_table(solution);
    for (size_t t = 0; good && t <= end; t++) {
        if (t == end || has_output(solution, t)) {
            const Snapshot *snapshot = solution_snapshot(solution, t, error);
            good = snapshot != NULL ||
                   (t < end && fail(error, "at t = %g, %s", solution->run->times[t], error->text));
            anything = anything || (good && snapshot->count > 0);
        }
    }
    solution->inspected = true;
    /* A table's owner may keep a history.csv of their own design, which only a check would need. */
    char *path = history_path(solution);
    if (good && (case_get(solution->c, "solver", "history") != NULL ||
                 (!has_table(solution) && path_exists(path)))) {
        good = solution_history(solution, error) != NULL;
        anything = true;
    }
    free(path);
    return good &&
           (anything ||
            fail(error, "the output is missing: the solver left no rho.npy, u.npy or history.csv"));
}

size_t solution_footprint(const Solution *solution) {
    size_t values = solution->history.block_rows * QUANTITIES;
    for (size_t t = 0; solution->snapshots != NULL && t < solution->run->time_count; t++) {
        for (size_t f = 0; f < solution->snapshots[t].count; f++) {
            values += 2 * solution->snapshots[t].fields[f].count;
        }
    }
    return values;
}

void solution_unload(Solution *solution) {
    for (size_t t = 0; solution->snapshots != NULL && t < solution->run->time_count; t++) {
        snapshot_free(&solution->snapshots[t]);
    }
    free(solution->snapshots);
    solution->snapshots = NULL;
    history_free(&solution->history);
    grid_free(&solution->grid);
}
