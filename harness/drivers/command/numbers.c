/* A solver's scalars and its history. */
#include "harness/data/precision.h"
#include "harness/drivers/command/command.h"
#include "harness/euler/quantities.h"
#include "harness/formats/history_table.h"
#include "harness/formats/json_numbers.h"

#include <stdlib.h>
#include <string.h>

static const char LOG_NAME[] = "the log";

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
        c->history = scanner_create(json_get(history, "patterns"), true, LOG_NAME);
    }
}

/* The path of a file that the commands wrote, or NULL. */
static const char *written_file(Collector *c, const char *name, const char *what, bool confined,
                                Error *error) {
    const char *path = arena_printf(&c->arena, "%s/%s", c->dataset->folder, name);
    const bool good =
        (path_exists(path) || fail(error, "%s is missing: there is no %s", what, path)) &&
        require_written(&c->planted, path, error) &&
        (!confined || data_file_may_read(&(DataFile){.root = c->dataset->folder}, path, error));
    return good ? path : NULL;
}

static bool scalar_in_file(Collector *c, const cJSON *scalar, double *value, Error *error) {
    const char *path =
        written_file(c, file_named(c, json_get(scalar, "file")), scalar->string, true, error);
    if (path == NULL) {
        return false;
    }
    if (json_get(scalar, "json") != NULL) {
        AUTO_JSON cJSON *root = json_read_foreign(path, error);
        AUTO_FREE double *values = NULL;
        size_t count = 0;
        const char *pointer = json_text(scalar, "json");
        const bool good =
            root != NULL &&
            (json_numbers(root, pointer, false, &values, &count, error) ||
             fail(error, "%s: for %s, at %s: %s", path, scalar->string, pointer, error->text));
        *value = good ? values[0] : 0.0;
        return good;
    }
    AUTO_JSON cJSON *patterns = cJSON_CreateObject();
    json_put_copy(patterns, scalar->string, json_get(scalar, "pattern"));
    Scanner *scanner = scanner_create(patterns, false, path);
    MatchedRows rows;
    const bool good =
        scanner_feed_file(scanner, path, error) && scanner_finish(scanner, &rows, error);
    *value = good ? rows.values[0] : 0.0;
    scanner_destroy(scanner);
    return good;
}

SolveStatus collect_scalars(Collector *c, Error *error) {
    MatchedRows logged = {0};
    Snapshot all = {0};
    if (c->scalars != NULL && !scanner_finish(c->scalars, &logged, error)) {
        return SOLVE_FAILED;
    }
    JSON_EACH(scalar, c->solve->run->c->scalars) {
        double value = 0.0;
        if (json_get(scalar, "file") == NULL && logged.values != NULL) {
            value = *logged.values++;
        } else if (!scalar_in_file(c, scalar, &value, error)) {
            return SOLVE_FAILED;
        }
        Component number = field_of_number(&c->arena, scalar->string, value).parts[0];
        number.precision = precision_of(&value, 1);
        snapshot_add(&c->arena, &all, number);
        c->anything = true;
    }
    return all.count == 0 || dataset_put_snapshot(c->dataset, SCALARS_PART, &all, error)
               ? SOLVED
               : SOLVE_UNWRITABLE;
}

static void add_column(Table *table, const char *name, double *values) {
    Column *column = APPEND(table->columns, table->column_count);
    *column = (Column){copy_of(name), .numbers = table->rows};
    column->values = values;
}

static bool table_of_matches(Scanner *scanner, const cJSON *patterns, Table *table, Error *error) {
    MatchedRows rows;
    if (!scanner_finish(scanner, &rows, error)) {
        return false;
    }
    table->rows = rows.count;
    table->lines = duplicate(rows.lines, rows.count, sizeof *rows.lines);
    JSON_EACH(pattern, patterns) {
        double *values = NEW(double, rows.count);
        for (size_t r = 0; r < rows.count; r++) {
            values[r] = rows.values[r * json_count(patterns) + table->column_count];
        }
        add_column(table, pattern->string, values);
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
        add_column(table, pointer->string, values);
    }
    table->lines = NEW(uint32_t, table->rows);
    for (size_t r = 0; r < table->rows; r++) {
        table->lines[r] = (uint32_t)r + 1;
    }
    return good;
}

static bool read_history(Collector *c, const cJSON *section, History *history, Error *error) {
    const cJSON *patterns = json_get(section, "patterns");
    const char *name = section != NULL ? file_named(c, json_get(section, "file")) : "history.csv";
    /* The history of a case with a "table" may be a link to anywhere. */
    const bool confined = patterns != NULL || json_get(section, "json") != NULL ||
                          c->solve->run->c->own_names.any_field ||
                          c->solve->run->c->scalars != NULL;
    const char *path =
        c->history != NULL ? LOG_NAME : written_file(c, name, "the history", confined, error);
    const TableSource source = {path, c->history != NULL ? LOG_NAME : name,
                                json_get(section, "columns"), json_get(section, "header"),
                                &c->dataset->notes};
    const double end = solve_time(c->solve, c->solve->run->end);
    if (path == NULL) {
        return false;
    }
    if (patterns == NULL && json_get(section, "json") == NULL) {
        return table_history(&c->arena, &source, QUANTITY_NAMES, end, history, error);
    }
    AUTO(table_free) Table table = {copy_of(path), true};
    bool good = true;
    if (patterns != NULL && c->history == NULL) {
        c->history = scanner_create(patterns, true, path);
        good = scanner_feed_file(c->history, path, error);
    }
    good =
        good && (patterns != NULL ? table_of_matches(c->history, patterns, &table, error)
                                  : table_of_json(path, json_get(section, "json"), &table, error));
    return good &&
           history_of_table(&c->arena, &source, &table, QUANTITY_NAMES, end, history, error);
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
