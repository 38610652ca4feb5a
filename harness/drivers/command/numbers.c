/* A solver's scalars and its history. */
#include "harness/case/plug_in.h"
#include "harness/data/model/precision.h"
#include "harness/drivers/command/command.h"
#include "harness/formats/history_table.h"
#include "harness/formats/json_numbers.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const char LOG_NAME[] = "the log";

/* The history's patterns or pointers, less those that it ignores. The caller deletes it. */
static cJSON *wanted_columns(const HistorySection *history) {
    const cJSON *all = history->patterns != NULL ? history->patterns : history->pointers;
    cJSON *columns = cJSON_CreateObject();
    JSON_EACH(column, all) {
        if (same_text(column->string, "t") || !matches_any(&history->ignored, column->string)) {
            json_put_copy(columns, column->string, column);
        }
    }
    return columns;
}

void begin_scanning(Execution *e) {
    const SolverSection *s = e->solver;
    AUTO_JSON cJSON *patterns = cJSON_CreateObject();
    for (size_t i = 0; i < s->scalar_count; i++) {
        if (s->scalars[i].file == NULL) {
            json_put_copy(patterns, s->scalars[i].name, s->scalars[i].pattern);
        }
    }
    if (json_count(patterns) > 0) {
        e->scalars = scanner_create(patterns, false, LOG_NAME);
    }
    if (s->history.node != NULL && s->history.file == NULL) {
        AUTO_JSON cJSON *columns = wanted_columns(&s->history);
        e->history = scanner_create(columns, true, LOG_NAME);
    }
}

/* The path of a file that the commands wrote, or NULL. */
static const char *written_file(Execution *e, const char *name, const char *what, Error *error) {
    const char *path = arena_printf(&e->arena, "%s/%s", e->dataset->folder, name);
    const bool good =
        (path_exists(path) || fail(error, "%s is missing: there is no %s", what, path)) &&
        require_rewritten(&e->supplied, path, error) &&
        data_file_may_read(&(DataFile){.root = e->dataset->folder}, path, error);
    return good ? path : NULL;
}

typedef struct {
    double value;
    Notation notation;
} Scalar;

/* `supplied` gets the suspects, and may be NULL. */
static bool read_scalar(const ScalarSection *keys, const char *path, SuppliedFiles *supplied,
                        Scalar *scalar, Error *error) {
    if (keys->pointer != NULL) {
        AUTO_JSON cJSON *root = json_read_foreign(path, error);
        AUTO_FREE double *values = NULL;
        size_t count = 0;
        const char *pointer = json_string(keys->pointer);
        const bool good =
            root != NULL &&
            (json_numbers(root, pointer, false, &values, &count, error) ||
             fail(error, "%s: for %s, at %s: %s", path, keys->name, pointer, error->text));
        *scalar = (Scalar){.value = good ? values[0] : 0.0};
        return good;
    }
    AUTO_JSON cJSON *patterns = cJSON_CreateObject();
    json_put_copy(patterns, keys->name, keys->pattern);
    Scanner *scanner = scanner_create(patterns, false, path);
    MatchedRows rows;
    const bool good =
        scanner_feed_file(scanner, path, error) && scanner_finish(scanner, &rows, error);
    *scalar = good ? (Scalar){rows.values[0], rows.notations[0]} : (Scalar){0};
    if (good && supplied != NULL) {
        suspect_copied_lines(supplied, scanner);
    }
    scanner_destroy(scanner);
    return good;
}

static bool scalar_in_file(Execution *e, const ScalarSection *keys, Scalar *scalar, Error *error) {
    const char *path = written_file(e, file_named(e, keys->file), keys->name, error);
    if (path == NULL || !read_scalar(keys, path, &e->supplied, scalar, error)) {
        return false;
    }
    for (SuppliedFile *old = NULL; (old = next_possible_source(&e->supplied, old, path)) != NULL;) {
        Scalar before;
        Error ignored;
        if (read_scalar(keys, old->original, NULL, &before, &ignored) &&
            before.value == scalar->value) {
            old->suspect = true;
        }
    }
    return true;
}

SolveStatus collect_scalars(Execution *e, Error *error) {
    MatchedRows logged = {0};
    Snapshot all = {0};
    if (e->scalars != NULL && !scanner_finish(e->scalars, &logged, error)) {
        return SOLVE_FAILED;
    }
    if (e->scalars != NULL) {
        suspect_copied_lines(&e->supplied, e->scalars);
    }
    for (size_t i = 0; i < e->solver->scalar_count; i++) {
        const ScalarSection *keys = &e->solver->scalars[i];
        Scalar scalar;
        if (keys->file == NULL && logged.values != NULL) {
            scalar = (Scalar){*logged.values++, *logged.notations++};
        } else if (!scalar_in_file(e, keys, &scalar, error)) {
            return SOLVE_FAILED;
        }
        Component number = field_of_number(&e->arena, keys->name, scalar.value).parts[0];
        const StoredNumbers stored = {.values = &scalar.value,
                                      .count = 1,
                                      .stride = 1,
                                      .notation = scalar.notation,
                                      .may_count = true,
                                      .precision = &number.kept};
        tell_precisions(&stored, 1);
        snapshot_add(&e->arena, &all, number);
        e->found_output = true;
    }
    return all.count == 0 || dataset_put_snapshot(e->dataset, SCALARS_PART, &all, error)
               ? SOLVED
               : SOLVE_UNWRITABLE;
}

static void add_column(Table *table, const char *name, double *values, Notation notation) {
    Column *column = APPEND(table->columns, table->column_count);
    *column = (Column){copy_of(name), .numbers = table->rows, .notation = notation};
    column->values = values;
}

static bool table_of_matches(Scanner *scanner, const cJSON *patterns, HistoryRequest *request,
                             Table *table, Error *error) {
    MatchedRows rows;
    if (!scanner_finish(scanner, &rows, error)) {
        return false;
    }
    request->start_inferred = rows.start_inferred;
    table->rows = rows.count;
    table->lines = duplicate(rows.lines, rows.count, sizeof *rows.lines);
    JSON_EACH(pattern, patterns) {
        double *values = NEW(double, rows.count);
        for (size_t r = 0; r < rows.count; r++) {
            values[r] = rows.values[r * json_count(patterns) + table->column_count];
        }
        add_column(table, pattern->string, values, rows.notations[table->column_count]);
    }
    return true;
}

/* A row's line is its index from 1. */
static bool table_of_json(const char *path, const cJSON *pointers, Table *table, Error *error) {
    AUTO_JSON cJSON *root = json_read_foreign(path, error);
    if (root == NULL) {
        return false;
    }
    JSON_EACH(pointer, pointers) {
        double *values = NULL;
        size_t count = 0;
        const bool found = json_numbers(root, json_string(pointer), true, &values, &count, error);
        table->rows = table->column_count == 0 ? count : table->rows;
        add_column(table, pointer->string, values, (Notation){0});
        if (!found) {
            return fail(error, "%s: for %s, at %s: %s", path, pointer->string, json_string(pointer),
                        error->text);
        }
        if (count != table->rows) {
            return fail(error, "%s: %s has %zu numbers, and %s has %zu", path, pointer->string,
                        count, pointers->child->string, table->rows);
        }
    }
    table->lines = NEW(uint32_t, table->rows);
    for (size_t r = 0; r < table->rows; r++) {
        table->lines[r] = (uint32_t)r + 1;
    }
    return true;
}

/* From `log` if there is one, and else from the request's file. Free the table either way. */
static bool read_rows(const HistorySection *section, Scanner *log, HistoryRequest *request,
                      Table *table, Error *error) {
    const char *path = request->path;
    if (section->patterns == NULL && section->pointers == NULL) {
        return history_table_read(request, table, error);
    }
    AUTO_JSON cJSON *columns = wanted_columns(section);
    *table = (Table){.path = copy_of(path), .has_header = true};
    if (section->patterns == NULL) {
        return table_of_json(path, columns, table, error);
    }
    if (log != NULL) {
        return table_of_matches(log, columns, request, table, error);
    }
    Scanner *scanner = scanner_create(columns, true, path);
    const bool good = scanner_feed_file(scanner, path, error) &&
                      table_of_matches(scanner, columns, request, table, error);
    scanner_destroy(scanner);
    return good;
}

static bool starts_with_rows(const Table *table, const Table *start) {
    bool same =
        start->rows > 0 && start->rows <= table->rows && start->column_count == table->column_count;
    for (size_t c = 0; same && c < table->column_count; c++) {
        const Column *ours = &table->columns[c];
        const Column *theirs = &start->columns[c];
        for (size_t r = 0; same && r < ours->numbers && r < theirs->numbers; r++) {
            same = !islessgreater(ours->values[r], theirs->values[r]);
        }
    }
    return same;
}

static void suspect_copied_rows(Execution *e, HistoryRequest request, const Table *table) {
    const char *path = request.path;
    request.notes = NULL;
    for (SuppliedFile *old = NULL; (old = next_possible_source(&e->supplied, old, path)) != NULL;) {
        AUTO(table_free) Table before = {0};
        Error ignored;
        request.path = old->original;
        if (read_rows(&e->solver->history, NULL, &request, &before, &ignored) &&
            starts_with_rows(table, &before)) {
            old->suspect = true;
        }
    }
}

static bool read_history(Execution *e, History *history, Error *error) {
    const HistorySection *section = &e->solver->history;
    const char *name = section->node != NULL ? file_named(e, section->file) : "history.csv";
    const bool in_log = e->history != NULL;
    const char *path = in_log ? LOG_NAME : written_file(e, name, "the history", error);
    AUTO(table_free) Table table = {0};
    HistoryRequest request = {.path = path,
                              .name = in_log ? LOG_NAME : name,
                              .columns = section->columns,
                              .header = section->header,
                              .notes = &e->dataset->notes,
                              .known = PLUG_IN->quantities,
                              .ignored = &section->ignored,
                              .end = solve_time(e->solve, e->solve->run->end)};
    if (path == NULL || !read_rows(section, e->history, &request, &table, error)) {
        return false;
    }
    if (in_log) {
        suspect_copied_lines(&e->supplied, e->history);
    } else {
        suspect_copied_rows(e, request, &table);
    }
    return history_of_table(&e->arena, &request, &table, history, error);
}

/* A history that the case describes, or that lies beside the files of `solve`, must be sound. Any
 * other history.csv is read only if a check needs it. */
SolveStatus collect_history(Execution *e, Error *error) {
    const bool promised =
        e->solver->history.node != NULL ||
        (e->solver->leaves_grid_files &&
         path_exists(arena_printf(&e->arena, "%s/history.csv", e->dataset->folder)));
    History history;
    if (!promised && !(e->solve->wants & WANTS_HISTORY)) {
        return SOLVED;
    }
    if (!read_history(e, &history, error)) {
        return promised ? SOLVE_FAILED : note_absence(e, HISTORY_PART, error);
    }
    Output rows;
    e->found_output = true;
    if (!dataset_put_history(e->dataset, &history, &rows, error)) {
        return SOLVE_UNWRITABLE;
    }
    fwrite(history.block, history.columns * sizeof(double), history.rows, rows.stream);
    return output_commit(&rows, error) ? SOLVED : SOLVE_UNWRITABLE;
}
