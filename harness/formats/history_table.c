#include "harness/formats/history_table.h"

#include "harness/data/model/times.h"
#include "harness/formats/result.h"

#include <math.h>
#include <string.h>

/* A column of words, such as a status, is no error, and nor is a cell that was left empty. */
static bool require_sound(const Table *table, const Column *column, Error *error) {
    static const char ADVICE[] = "if that is no fault, name the column in history.ignore";
    const size_t cells = column->text_at != NULL ? table->rows : column->numbers;
    for (size_t r = 0; r < cells && r < table->rows; r++) {
        if (isfinite(column->values[r])) {
            continue;
        }
        const char *text = column_text(column, r);
        if (text == NULL) {
            return fail(error, "%s:%u: %s is %s in row %zu of the history; %s", table->path,
                        table->lines[r], column->name, numeral(column->values[r], 6).text, r + 1,
                        ADVICE);
        }
        const bool is_a_mark = same_text(text, "*") && column->numbers == 0;
        if (column_kind(column, r) == CELL_LOST && !is_a_mark) {
            table_refuse_cell(table, column, r, error);
            return fail(error, "%s; %s", error->text, ADVICE);
        }
    }
    return true;
}

/* `reached` has the times so far, which rise. Gives the place of `time` among them, or `count`. */
static size_t place_of_restart(const double *reached, size_t count, double time) {
    size_t nearest = locate(reached, count, time);
    nearest += nearest + 1 < count && reached[nearest + 1] - time < time - reached[nearest];
    return same_time(reached[nearest], time, time_spacing(reached, count, nearest)) ? nearest
                                                                                    : count;
}

/* A restart goes back to a time that was reached before. Any other fall means rows out of order.
 * Gives the longest step, and the spacing of the times at the end. */
static bool check_order(const Table *table, const History *history, double *longest,
                        double *last_spacing, Error *error) {
    const uint32_t *lines = table->lines + (table->rows - history->rows);
    AUTO_FREE double *reached = NEW(double, history->rows);
    size_t count = 0;
    for (size_t r = 0; r < history->rows; r++) {
        const double time = series_at(history->time, r);
        const double before = r > 0 ? series_at(history->time, r - 1) : time;
        *longest = time - before > *longest ? time - before : *longest;
        if (time < before) {
            const size_t place = place_of_restart(reached, count, time);
            if (place == count) {
                return fail(error,
                            "%s:%u: t does not rise: %.12g follows %.12g, and is no earlier row's "
                            "time, as it would be after a restart",
                            table->path, lines[r], time, before);
            }
            count = place;
        }
        reached[count++] = time;
    }
    *last_spacing = time_spacing(reached, count, count - 1);
    return true;
}

/* Whether the steps or their lengths show that the first row follows one step, which is not ten
 * times as long as any other. */
static bool starts_after_one_step(const History *history, Series steps, Series dt) {
    const double first = series_at(history->time, 0);
    double longest = 0.0;
    for (size_t r = 1; series_exists(steps) && r < history->rows; r++) {
        longest = fmax(longest, (series_at(history->time, r) - series_at(history->time, r - 1)) /
                                    fmax(1.0, series_at(steps, r) - series_at(steps, r - 1)));
    }
    return series_exists(steps) ? series_at(steps, 0) == 1.0 && first <= 10.0 * longest
                                : first <= 1.001 * series_at(dt, 0);
}

/* A solver may write its first row after its first step. One that starts later has hidden what came
 * before, and only a `steps` or a `dt` column can tell the two apart for certain. */
static bool check_start(const HistoryRequest *request, History *history, double longest, double end,
                        Error *error) {
    const Series steps = history_series(history, "steps");
    const Series dt = history_series(history, "dt");
    const double first = series_at(history->time, 0);
    const bool known = series_exists(steps) || series_exists(dt);
    const bool whole =
        first == 0.0 ? !(series_at(steps, 0) > 1.0) : starts_after_one_step(history, steps, dt);
    const double share = first / end - 1e-5; /* so that a printed tenth is not over a tenth */
    if (first < 0.0 || first > 2.0 * longest || (!whole && share > (known ? 0.1 : 0.4))) {
        return fail(error,
                    "%s: the history starts at t = %g, and must start at 0 or with the first step; "
                    "if the run starts later, give that time in history.start",
                    request->path, first);
    }
    if (!whole && (known || share > 0.1) && request->notes != NULL) {
        words_adopt(&request->notes->warnings,
                    formatted("%s: the history starts after the first step, or may do, so what "
                              "came before is not judged; write a row for the start",
                              request->name));
    }
    return true;
}

/* A checkpoint is written at the first step after its time, and a row some steps after that. */
static bool check_later_start(const HistoryRequest *request, const History *history, double longest,
                              Error *error) {
    const double first = series_at(history->time, 0);
    const double last = series_at(history->time, history->rows - 1);
    return isnan(request->start) ||
           fabs(first - request->start) <= fmin(2.0 * longest, last - first) ||
           fail(error, "%s: the history starts at t = %g, and history.start is %g", request->path,
                first, request->start);
}

static bool check_end(const HistoryRequest *request, const Table *table, double last, double end,
                      double spacing, Error *error) {
    if (same_time(last, end, spacing)) {
        return true;
    }
    if (request->found_wrong_time != NULL) {
        *request->found_wrong_time = true;
    }
    return fail(error, "%s: the history ends at t = %.12g, and time.end is %.12g", table->path,
                last, end);
}

/* An inferred start does not show that the solver began at 0, so only the other rows count here. */
static bool check_times(const HistoryRequest *request, const Table *table, History history,
                        Error *error) {
    history.block += request->start_inferred ? history.columns : 0;
    history.block_rows = history.rows -= request->start_inferred;
    history.time = history_series(&history, "t");
    if (history.rows < 2) {
        return fail(error, "%s: a history needs two rows or more, and this has %zu", table->path,
                    history.rows);
    }
    double longest = 0.0;
    double spacing = INFINITY;
    const double last = series_at(history.time, history.rows - 1);
    const double end = request->end > 0.0 ? request->end : last;
    return check_order(table, &history, &longest, &spacing, error) &&
           (request->start == 0.0 ? check_start(request, &history, longest, end, error)
                                  : check_later_start(request, &history, longest, error)) &&
           check_end(request, table, last, end, spacing, error);
}

static const char *their_name(const HistoryRequest *request, const char *ours) {
    return json_get(request->columns, ours) != NULL ? json_text(request->columns, ours) : ours;
}

static bool is_ignored(const HistoryRequest *request, const Table *table, const Column *column) {
    if (!request->mapped_only) {
        return column != NULL && matches_any(request->ignored, column->name);
    }
    JSON_EACH(name, request->columns) {
        if (table_find(table, json_string(name)) == column) {
            return false;
        }
    }
    return true;
}

/* By our names: t, then those that the case maps or that have a meaning, and then the table's other
 * columns of numbers, unless their names have a meaning here. */
static Words columns_to_read(const HistoryRequest *request, const Table *table) {
    const cJSON *mapped = request->columns;
    Words ours = {0};
    words_add(&ours, "t");
    JSON_EACH(column, mapped) {
        if (!is_ignored(request, table, table_find(table, json_string(column)))) {
            words_add_once(&ours, column->string);
        }
    }
    for (const char *const *name = request->known; mapped == NULL && *name != NULL; name++) {
        const Column *column = table_find(table, *name);
        if (column != NULL && !is_ignored(request, table, column)) {
            words_add_once(&ours, *name);
        }
    }
    for (const Column *column = table->columns; column < table->columns + table->column_count;
         column++) {
        Error unusable;
        if (column->name[0] != '\0' && column->numbers == table->rows &&
            !is_ignored(request, table, column) && position_in(request->known, column->name) < 0 &&
            json_get(mapped, column->name) == NULL &&
            table_values(table, column->name, &unusable) != NULL) {
            words_add(&ours, column->name);
        }
    }
    return ours;
}

bool history_of_table(Arena *arena, const HistoryRequest *request, const Table *table,
                      History *history, Error *error) {
    AUTO(words_free) Words ours = columns_to_read(request, table);
    AUTO_FREE Notation *notations = NEW(Notation, ours.count);
    const char **names = TAKE(arena, const char *, ours.count);
    *history = (History){.columns = ours.count,
                         .names = names,
                         .reported = true,
                         .rows = table->rows,
                         .block = TAKE(arena, double, table->rows *ours.count),
                         .block_rows = table->rows};
    for (size_t c = 0; c < ours.count; c++) {
        const char *theirs = their_name(request, ours.items[c]);
        const double *values = table_values(table, theirs, error);
        if (values == NULL) {
            return false;
        }
        names[c] = arena_printf(arena, "%s", ours.items[c]);
        notations[c] = table_find(table, theirs)->notation;
        for (size_t r = 0; r < table->rows; r++) {
            history->block[r * history->columns + c] = values[r];
        }
    }
    const Column *time = table_find(table, their_name(request, "t"));
    for (const Column *column = table->columns; column < table->columns + table->column_count;
         column++) {
        if ((column == time || !is_ignored(request, table, column)) &&
            !require_sound(table, column, error)) {
            return false;
        }
    }
    history->time = history_series(history, "t");
    history_tell_precisions(arena, history, notations);
    return check_times(request, table, *history, error);
}

/* The columns are the arrays that the case names. */
static bool adopt_arrays(Archive *archive, const Words *expected, Table *table, Error *error) {
    const NamedArray *first = NULL;
    table->has_header = true;
    for (size_t n = 0; n < archive->count; n++) {
        NamedArray *item = &archive->items[n];
        const bool used = words_have(expected, item->name);
        if (used && item->problem != NULL) {
            return fail(error, "%s", item->problem);
        }
        first = first == NULL && used ? item : first;
        if (used && memcmp(item->array.shape, first->array.shape, sizeof item->array.shape) != 0) {
            return fail(
                error,
                "%s: %s has the shape %s, and %s has %s; the columns of a table have one shape",
                table->path, item->name, shape_text(item->array.rank, item->array.shape).text,
                first->name, shape_text(first->array.rank, first->array.shape).text);
        }
        *APPEND(table->columns, table->column_count) =
            (Column){copy_of(item->name), item->array.values, .numbers = item->array.count,
                     .notation = item->array.notation};
        item->array.values = NULL;
    }
    number_rows(table, first != NULL ? first->array.count : 0);
    return true;
}

bool history_table_read(const HistoryRequest *request, Table *table, Error *error) {
    AUTO(words_free) Words expected = {0};
    JSON_EACH(column, request->columns) {
        words_add(&expected, json_string(column));
    }
    if (request->columns == NULL) {
        words_add_all(&expected, request->known);
    }
    const TableHints hints = table_hints(&expected, request->header);
    AUTO(data_file_free) DataFile file = {.path = request->path, .hints = &hints};
    file.never_time = &expected;
    file.wants_history = true;
    bool good = data_file_open(&file, error);
    *table = file.table;
    file.table = (Table){0};
    if (good && file.format->content == A_MESH) {
        good = fail(error, "%s: this is %s, and no table", request->path, file.format->noun);
    } else if (good && file.format->content != A_TABLE) {
        table->path = copy_of(request->path);
        good = adopt_arrays(&file.arrays, &expected, table, error);
    }
    return good && accept_table(table, request->name, request->notes, error);
}

bool history_read_stored(Arena *arena, const char *path, const cJSON *columns, const cJSON *header,
                         History *history, Error *error) {
    AUTO(table_free) Table table = {0};
    const HistoryRequest request = {.path = path,
                                    .name = path,
                                    .columns = columns,
                                    .header = header,
                                    .known = (const char *const[]){NULL},
                                    .mapped_only = true,
                                    .start = NAN};
    if (!history_table_read(&request, &table, error)) {
        return false;
    }
    const bool good = history_of_table(arena, &request, &table, history, error);
    history->precisions = history->as_amounts = NULL; /* a stored number is taken as it is */
    return good;
}
