/* Numbers in a solver's log and files, and its history. */
#include "harness/drivers/command/numbers.h"

#include "harness/case/plug_in.h"
#include "harness/formats/json_numbers.h"
#include "harness/formats/result.h"

#include <math.h>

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
        if (s->scalars[i].file == NULL && s->scalars[i].pattern != NULL) {
            json_put_copy(patterns, s->scalars[i].name, s->scalars[i].pattern);
        }
    }
    if (json_count(patterns) > 0) {
        e->scalars = scanner_create(patterns, false, LOG_NAME);
        for (size_t i = 0; i < s->scalar_count; i++) {
            if (s->scalars[i].reduce != NULL) {
                scanner_keep_every_match(e->scalars, s->scalars[i].name);
            }
        }
    }
    if (s->history.node != NULL && s->history.file == NULL) {
        AUTO_JSON cJSON *columns = wanted_columns(&s->history);
        e->history = scanner_create(columns, true, LOG_NAME);
    }
    e->watch = log_watch_create(e);
}

static bool table_of_json(const NumberSource *source, const char *path, Table *table,
                          Error *error) {
    *table = (Table){.path = copy_of(path), .has_header = true};
    AUTO_JSON cJSON *root = json_read_foreign(path, error);
    if (root == NULL) {
        return false;
    }
    JSON_EACH(pointer, source->columns) {
        Column *column = APPEND(table->columns, table->column_count);
        column->name = copy_of(pointer->string);
        if (!json_numbers(root, json_string(pointer), source->history != NULL, &column->values,
                          &column->numbers, error)) {
            return fail(error, "%s: for %s, at %s: %s", path, column->name, json_string(pointer),
                        error->text);
        }
        table->rows = table->columns[0].numbers;
        if (column->numbers != table->rows) {
            return fail(error, "%s: %s has %zu numbers, and %s has %zu", path, column->name,
                        column->numbers, table->columns[0].name, table->rows);
        }
    }
    number_rows(table, table->rows);
    return true;
}

bool finish_scanning(Scanner *scanner, HistoryRequest *history, SuppliedFiles *supplied,
                     Table *table, Error *error) {
    if (!scanner_finish(scanner, table, error)) {
        return false;
    }
    if (history != NULL) {
        history->start_inferred = scanner_inferred_start(scanner);
    }
    if (supplied != NULL) {
        suspect_copied_lines(supplied, scanner);
    }
    return true;
}

static bool read_numbers(const NumberSource *source, const char *path, SuppliedFiles *supplied,
                         Table *table, Error *error) {
    if (source->history != NULL && source->columns == NULL) {
        source->history->path = path;
        return history_table_read(source->history, table, error);
    }
    if (source->by_pointers) {
        return table_of_json(source, path, table, error);
    }
    Scanner *scanner = scanner_create(source->columns, source->history != NULL, path);
    if (source->every_match) {
        scanner_keep_every_match(scanner, json_first(source->columns)->string);
    }
    const bool good = scanner_feed_file(scanner, path, error) &&
                      finish_scanning(scanner, source->history, supplied, table, error);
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

/* A restart may write the last row again and then stop, so that row is nothing new. */
static bool has_new_row(const Table *table, size_t old_rows) {
    for (size_t i = 0; i < table->column_count; i++) {
        const Column *c = &table->columns[i];
        for (size_t r = old_rows; r < c->numbers; r++) {
            if (islessgreater(c->values[r], c->values[old_rows - 1])) {
                return true;
            }
        }
    }
    return false;
}

/* A supplied file becomes a suspect if the numbers from `path` start with those that it had. */
static void suspect_copied_rows(Execution *e, NumberSource source, const char *path,
                                const Table *table) {
    HistoryRequest unnoted = source.history != NULL ? *source.history : (HistoryRequest){0};
    unnoted.notes = NULL;
    source.history = source.history != NULL ? &unnoted : NULL;
    struct stat now;
    const bool there = stat(path, &now) == 0;
    for (size_t i = 0; there && i < e->supplied.count; i++) {
        const SuppliedFile *old = &e->supplied.files[i];
        AUTO(table_free) Table before = {0};
        if (may_be_source(old, path, &now) &&
            read_numbers(&source, old->original, NULL, &before, IGNORED_ERROR) &&
            starts_with_rows(table, &before) &&
            !(old->may_be_continued && source.history != NULL && has_new_row(table, before.rows))) {
            words_add_once(&e->supplied.suspects, old->path);
        }
    }
}

bool read_output(Execution *e, NumberSource source, const char *name, const char *what,
                 Table *table, Error *error) {
    const char *path = arena_printf(&e->arena, "%s/%s", e->dataset->folder, name);
    if (!path_exists(path)) {
        return fail(error, "%s is missing: there is no %s", what, path);
    }
    if (!require_rewritten(&e->supplied, path, error) ||
        !data_file_may_read(&(DataFile){.root = e->dataset->folder}, path, error) ||
        !read_numbers(&source, path, source.history == NULL ? &e->supplied : NULL, table, error)) {
        return false;
    }
    suspect_copied_rows(e, source, path, table);
    return true;
}

/* A run that continues another case's starts wherever that one wrote its checkpoint. */
static double history_start(const Execution *e) {
    const cJSON *start = e->solver->history.start;
    if (start != NULL) {
        return solve_time(e->solve, run_value(e->solve->run, start));
    }
    return json_get(e->solver->node, "after") != NULL ? NAN : 0.0;
}

static bool read_history(Execution *e, History *history, bool *found_wrong_time, Error *error) {
    const HistorySection *section = &e->solver->history;
    AUTO(table_free) Table table = {0};
    HistoryRequest request = {.path = LOG_NAME,
                              .name = LOG_NAME,
                              .columns = section->columns,
                              .header = section->header,
                              .notes = &e->dataset->notes,
                              .known = PLUG_IN->quantities,
                              .ignored = &section->ignored,
                              .start = history_start(e),
                              .end = solve_time(e->solve, e->solve->run->end),
                              .found_wrong_time = found_wrong_time};
    if (e->history != NULL) {
        return finish_scanning(e->history, &request, &e->supplied, &table, error) &&
               history_of_table(&e->arena, &request, &table, history, error);
    }
    request.name = section->node != NULL ? file_named(e, section->file) : "history.csv";
    request.path = arena_printf(&e->arena, "%s/%s", e->dataset->folder, request.name);
    AUTO_JSON cJSON *columns = wanted_columns(section);
    const NumberSource source = {.columns = json_count(columns) > 0 ? columns : NULL,
                                 .by_pointers = section->pointers != NULL,
                                 .history = &request};
    return read_output(e, source, request.name, "the history", &table, error) &&
           history_of_table(&e->arena, &request, &table, history, error);
}

/* A history that the case describes, or that lies beside the files of `solve`, must be sound. Any
 * other history.csv is read only if a check needs it. */
bool collect_history(Execution *e, Error *error) {
    const bool promised =
        e->solver->history.node != NULL ||
        (e->solver->leaves_grid_files &&
         path_exists(arena_printf(&e->arena, "%s/history.csv", e->dataset->folder)));
    History history;
    if (!promised && !(e->solve->wants & WANTS_HISTORY)) {
        return true;
    }
    bool found_wrong_time = false;
    if (!read_history(e, &history, &found_wrong_time, error) ||
        !derive_columns(e, &history, error)) {
        if (found_wrong_time) {
            note_output_of_another_time(e, e->solve->run->time_count - 1);
        }
        return !promised && note_absence(e, HISTORY_PART, error);
    }
    Output rows;
    e->found_output = true;
    if (!wrote(e, dataset_put_history(e->dataset, &history, &rows, error))) {
        return false;
    }
    fwrite(history.block, history.columns * sizeof(double), history.rows, rows.stream);
    return wrote(e, output_commit(&rows, error));
}
