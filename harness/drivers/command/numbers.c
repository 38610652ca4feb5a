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

static Words ignored_columns(const cJSON *history) {
    Words patterns = {0};
    JSON_EACH(pattern, json_get(history, "ignore")) {
        words_add(&patterns, json_string(pattern));
    }
    return patterns;
}

/* The history's "patterns" or "json", less those that it ignores. The caller deletes it. */
static cJSON *columns_in(const cJSON *history, const char *key) {
    AUTO(words_free) Words ignored = ignored_columns(history);
    cJSON *columns = cJSON_CreateObject();
    JSON_EACH(column, json_get(history, key)) {
        if (same_text(column->string, "t") || !matches_any(&ignored, column->string)) {
            json_put_copy(columns, column->string, column);
        }
    }
    return columns;
}

void begin_scanning(Collector *c) {
    const cJSON *history = case_get(c->solve->run->c, "solver", "history");
    AUTO_JSON cJSON *patterns = cJSON_CreateObject();
    JSON_EACH(scalar, c->solve->run->c->scalars) {
        if (json_get(scalar, "file") == NULL) {
            json_put_copy(patterns, scalar->string, json_get(scalar, "pattern"));
        }
    }
    if (json_count(patterns) > 0) {
        c->scalars = scanner_create(patterns, false, LOG_NAME);
    }
    if (history != NULL && json_get(history, "file") == NULL) {
        AUTO_JSON cJSON *columns = columns_in(history, "patterns");
        c->history = scanner_create(columns, true, LOG_NAME);
    }
}

/* The path of a file that the commands wrote, or NULL. */
static const char *written_file(Collector *c, const char *name, const char *what, bool confined,
                                Error *error) {
    const char *path = arena_printf(&c->arena, "%s/%s", c->dataset->folder, name);
    const bool good =
        (path_exists(path) || fail(error, "%s is missing: there is no %s", what, path)) &&
        require_rewritten(&c->planted, path, error) &&
        (!confined || data_file_may_read(&(DataFile){.root = c->dataset->folder}, path, error));
    return good ? path : NULL;
}

typedef struct {
    double value;
    Notation notation;
} Scalar;

/* `planted` gets the suspects, and may be NULL. */
static bool read_scalar(const cJSON *keys, const char *path, Planted *planted, Scalar *scalar,
                        Error *error) {
    if (json_get(keys, "json") != NULL) {
        AUTO_JSON cJSON *root = json_read_foreign(path, error);
        AUTO_FREE double *values = NULL;
        size_t count = 0;
        const char *pointer = json_text(keys, "json");
        const bool good =
            root != NULL &&
            (json_numbers(root, pointer, false, &values, &count, error) ||
             fail(error, "%s: for %s, at %s: %s", path, keys->string, pointer, error->text));
        *scalar = (Scalar){.value = good ? values[0] : 0.0};
        return good;
    }
    AUTO_JSON cJSON *patterns = cJSON_CreateObject();
    json_put_copy(patterns, keys->string, json_get(keys, "pattern"));
    Scanner *scanner = scanner_create(patterns, false, path);
    MatchedRows rows;
    const bool good =
        scanner_feed_file(scanner, path, error) && scanner_finish(scanner, &rows, error);
    *scalar = good ? (Scalar){rows.values[0], rows.notations[0]} : (Scalar){0};
    if (good && planted != NULL) {
        suspect_copied_lines(planted, scanner);
    }
    scanner_destroy(scanner);
    return good;
}

static bool scalar_in_file(Collector *c, const cJSON *keys, Scalar *scalar, Error *error) {
    const char *path =
        written_file(c, file_named(c, json_get(keys, "file")), keys->string, true, error);
    if (path == NULL || !read_scalar(keys, path, &c->planted, scalar, error)) {
        return false;
    }
    for (PlantedFile *old = NULL; (old = next_ancestor(&c->planted, old, path)) != NULL;) {
        Scalar before;
        Error ignored;
        if (read_scalar(keys, old->original, NULL, &before, &ignored) &&
            before.value == scalar->value) {
            old->suspect = true;
        }
    }
    return true;
}

SolveStatus collect_scalars(Collector *c, Error *error) {
    MatchedRows logged = {0};
    Snapshot all = {0};
    if (c->scalars != NULL && !scanner_finish(c->scalars, &logged, error)) {
        return SOLVE_FAILED;
    }
    if (c->scalars != NULL) {
        suspect_copied_lines(&c->planted, c->scalars);
    }
    JSON_EACH(keys, c->solve->run->c->scalars) {
        Scalar scalar;
        if (json_get(keys, "file") == NULL && logged.values != NULL) {
            scalar = (Scalar){*logged.values++, *logged.notations++};
        } else if (!scalar_in_file(c, keys, &scalar, error)) {
            return SOLVE_FAILED;
        }
        Component number = field_of_number(&c->arena, keys->string, scalar.value).parts[0];
        const StoredNumbers stored = {.values = &scalar.value,
                                      .count = 1,
                                      .stride = 1,
                                      .notation = scalar.notation,
                                      .may_count = true,
                                      .precision = &number.kept};
        tell_precisions(&stored, 1);
        snapshot_add(&c->arena, &all, number);
        c->anything = true;
    }
    return all.count == 0 || dataset_put_snapshot(c->dataset, SCALARS_PART, &all, error)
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
    bool good = root != NULL;
    JSON_EACH(pointer, good ? pointers : NULL) {
        double *values = NULL;
        size_t count = 0;
        good = good && (json_numbers(root, json_string(pointer), true, &values, &count, error) ||
                        fail(error, "%s: for %s, at %s: %s", path, pointer->string,
                             json_string(pointer), error->text));
        table->rows = table->column_count == 0 ? count : table->rows;
        good = good && (count == table->rows ||
                        fail(error, "%s: %s has %zu numbers, and %s has %zu", path, pointer->string,
                             count, pointers->child->string, table->rows));
        add_column(table, pointer->string, values, (Notation){0});
    }
    table->lines = NEW(uint32_t, table->rows);
    for (size_t r = 0; r < table->rows; r++) {
        table->lines[r] = (uint32_t)r + 1;
    }
    return good;
}

/* From the file request->source.path, or else from `log`. Free the table either way. */
static bool read_rows(const cJSON *section, Scanner *log, HistoryRequest *request, Table *table,
                      Error *error) {
    const char *path = request->source.path;
    const bool by_patterns = json_get(section, "patterns") != NULL;
    if (!by_patterns && json_get(section, "json") == NULL) {
        return history_table_read(request, table, error);
    }
    AUTO_JSON cJSON *columns = columns_in(section, by_patterns ? "patterns" : "json");
    *table = (Table){.path = copy_of(path), .has_header = true};
    if (!by_patterns) {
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

static void suspect_copied_rows(Collector *c, const cJSON *section, HistoryRequest request,
                                const Table *table) {
    const char *path = request.source.path;
    request.source.notes = NULL;
    for (PlantedFile *old = NULL; (old = next_ancestor(&c->planted, old, path)) != NULL;) {
        AUTO(table_free) Table before = {0};
        Error ignored;
        request.source.path = old->original;
        if (read_rows(section, NULL, &request, &before, &ignored) &&
            starts_with_rows(table, &before)) {
            old->suspect = true;
        }
    }
}

static bool read_history(Collector *c, const cJSON *section, History *history, Error *error) {
    const char *name = section != NULL ? file_named(c, json_get(section, "file")) : "history.csv";
    /* The history of a case with a "table" may be a link to anywhere. */
    const bool confined =
        json_get(section, "patterns") != NULL || json_get(section, "json") != NULL ||
        c->solve->run->c->own_names.any_field || c->solve->run->c->scalars != NULL;
    const bool in_log = c->history != NULL;
    const char *path = in_log ? LOG_NAME : written_file(c, name, "the history", confined, error);
    AUTO(words_free) Words ignored = ignored_columns(section);
    AUTO(table_free) Table table = {0};
    HistoryRequest request = {.source = {.path = path,
                                         .name = in_log ? LOG_NAME : name,
                                         .columns = json_get(section, "columns"),
                                         .header = json_get(section, "header"),
                                         .notes = &c->dataset->notes},
                              .known = PLUG_IN->quantities,
                              .ignored = &ignored,
                              .end = solve_time(c->solve, c->solve->run->end)};
    if (path == NULL || !read_rows(section, c->history, &request, &table, error)) {
        return false;
    }
    if (in_log) {
        suspect_copied_lines(&c->planted, c->history);
    } else {
        suspect_copied_rows(c, section, request, &table);
    }
    return history_of_table(&c->arena, &request, &table, history, error);
}

/* A solver with files of its own design may have a history.csv too, which only a check would need.
 */
SolveStatus collect_history(Collector *c, Error *error) {
    const Case *own = c->solve->run->c;
    const cJSON *section = case_get(own, "solver", "history");
    const bool promised =
        section != NULL ||
        (leaves_numpy_files(own) &&
         path_exists(arena_printf(&c->arena, "%s/history.csv", c->dataset->folder)));
    History history;
    if (!promised && !(c->solve->wants & WANTS_HISTORY)) {
        return SOLVED;
    }
    if (!read_history(c, section, &history, error)) {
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
