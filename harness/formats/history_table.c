#include "harness/formats/history_table.h"

#include <math.h>

static bool copy_column(const Table *table, const char *name, bool must_be_finite, size_t column,
                        History *history, Error *error) {
    const double *values = table_values(table, name, error);
    for (size_t r = 0; values != NULL && r < table->rows; r++) {
        history->block[r * history->columns + column] = values[r];
        if (must_be_finite && !isfinite(values[r])) {
            return fail(error, "%s:%u: %s is %s in step %zu of the history", table->path,
                        table->lines[r], history->names[column], numeral(values[r], 6).text, r);
        }
    }
    return values != NULL;
}

/* A restart goes back to a time that was reached before. Any other fall means rows out of order. */
static bool check_order(const Table *table, const History *history, double *longest, Error *error) {
    AUTO_FREE double *reached = NEW(double, history->rows); /* rising */
    size_t count = 0;
    bool good = true;
    for (size_t r = 0; good && r < history->rows; r++) {
        const double time = series_at(history->time, r);
        const double before = r > 0 ? series_at(history->time, r - 1) : time;
        *longest = fmax(*longest, time - before);
        if (time < before) {
            count = locate(reached, count, time * (1.0 + 2.0 * PRINTED_TIME));
            good = fabs(reached[count] - time) <= 2.0 * PRINTED_TIME * time ||
                   fail(error,
                        "%s:%u: t does not rise: %g follows %g, and is no earlier row's time, as "
                        "it would be after a restart",
                        table->path, table->lines[r], time, before);
        }
        reached[count++] = time;
    }
    return good;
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
static bool check_start(const TableSource *source, History *history, double longest, double end,
                        Error *error) {
    const Series steps = history_series(history, "steps");
    const Series dt = history_series(history, "dt");
    const double first = series_at(history->time, 0);
    const bool known = series_exists(steps) || series_exists(dt);
    const bool whole =
        first == 0.0 ? !(series_at(steps, 0) > 1.0) : starts_after_one_step(history, steps, dt);
    const double share = first / end * (1.0 - PRINTED_TIME);
    if (first < 0.0 || first > 2.0 * longest || (!whole && share > (known ? 0.1 : 0.4))) {
        return fail(error,
                    "%s: the history starts at t = %g, and must start at 0 or with the first step",
                    source->path, first);
    }
    if (!whole && (known || share > 0.1) && source->notes != NULL) {
        words_adopt(&source->notes->warnings,
                    formatted("%s: the history starts after the first step, or may do, so what "
                              "came before is not judged; write a row for the start",
                              source->name));
    }
    return true;
}

static bool check_times(const TableSource *source, const Table *table, History *history, double end,
                        Error *error) {
    if (history->rows < 2) {
        return fail(error, "%s: a history needs two rows or more, and this has %zu", table->path,
                    history->rows);
    }
    double longest = 0.0;
    const double last = series_at(history->time, history->rows - 1);
    end = end > 0.0 ? end : last;
    return check_order(table, history, &longest, error) &&
           check_start(source, history, longest, end, error) &&
           (fabs(last - end) <= PRINTED_TIME * end ||
            fail(error, "%s: the history ends at t = %.9g, and time.end is %.9g", table->path, last,
                 end));
}

static const char *their_name(const TableSource *source, const char *ours) {
    return json_get(source->columns, ours) != NULL ? json_text(source->columns, ours) : ours;
}

/* Other columns of numbers keep their own names, unless those have a meaning here. */
static void add_other_columns(const Table *table, const char *const *known, const cJSON *mapped,
                              Words *ours) {
    for (size_t c = 0; c < table->column_count; c++) {
        const Column *column = &table->columns[c];
        Error ignored;
        if (column->name[0] != '\0' && column->numbers == table->rows &&
            position_in(known, column->name) < 0 && json_get(mapped, column->name) == NULL &&
            table_values(table, column->name, &ignored) != NULL) {
            words_add(ours, column->name);
        }
    }
}

bool history_of_table(Arena *arena, const TableSource *source, const Table *table,
                      const char *const *known, double end, History *history, Error *error) {
    AUTO(words_free) Words ours = {0};
    words_add(&ours, "t");
    JSON_EACH(column, source->columns) {
        words_add_once(&ours, column->string);
    }
    for (const char *const *name = known; source->columns == NULL && *name != NULL; name++) {
        if (table_find(table, *name) != NULL) {
            words_add_once(&ours, *name);
        }
    }
    const size_t named = ours.count;
    add_other_columns(table, known, source->columns, &ours);
    const char **names = TAKE(arena, const char *, ours.count);
    *history = (History){ours.count, names, .reported = true, .rows = table->rows,
                         .block_rows = table->rows};
    history->block = TAKE(arena, double, table->rows * history->columns);
    bool good = true;
    for (size_t column = 0; column < ours.count; column++) {
        names[column] = arena_printf(arena, "%s", ours.items[column]);
        good = good && copy_column(table, their_name(source, names[column]), column < named, column,
                                   history, error);
    }
    history->time = history_series(history, "t");
    return good && check_times(source, table, history, end, error);
}

bool table_history(Arena *arena, const TableSource *source, const char *const *known, double end,
                   History *history, Error *error) {
    AUTO(words_free) Words expected = {0};
    JSON_EACH(column, source->columns) {
        words_add(&expected, json_string(column));
    }
    if (source->columns == NULL) {
        words_add_all(&expected, known);
    }
    AUTO(table_free) Table table = {0};
    return solver_table_read(source, &expected, &table, error) &&
           history_of_table(arena, source, &table, known, end, history, error);
}

void history_write_line(FILE *csv, const char *const *names, const double *values, size_t count) {
    for (size_t i = 0; i < count; i++) {
        fprintf(csv, "%s%c", values != NULL ? exact_numeral(values[i]).text : names[i],
                i + 1 < count ? ',' : '\n');
    }
}

bool history_write(History *history, const char *const *names, size_t count, const char *path,
                   Error *error) {
    Output output;
    if (!output_open(&output, path, error)) {
        return false;
    }
    AUTO(arena_free) Arena arena = {0};
    const char **present = TAKE(&arena, const char *, count);
    double *values = TAKE(&arena, double, count);
    size_t *rows = TAKE(&arena, size_t, history->rows);
    size_t columns = 0;
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        present[columns] = names[i];
        columns += series_exists(history_series(history, names[i]));
    }
    for (size_t r = 0; r < history->rows; r++) {
        while (kept > 0 &&
               series_at(history->time, rows[kept - 1]) >= series_at(history->time, r)) {
            kept--;
        }
        rows[kept++] = r;
    }
    history_write_line(output.stream, present, NULL, columns);
    for (size_t r = 0; r < kept; r++) {
        for (size_t i = 0; i < columns; i++) {
            values[i] = series_at(history_series(history, present[i]), rows[r]);
        }
        history_write_line(output.stream, present, values, columns);
    }
    return output_commit(&output, error);
}
