/* A text table as a format, and its time. That is in a title, as in "# time = 0.3" and Tecplot's
 * SOLUTIONTIME, or in a column. A table may hold several times, as blocks of rows. */
#include "harness/formats/stated_time.h"
#include "harness/formats/table/line_kinds.h"

#include <math.h>
#include <stdlib.h>

/* Clawpack puts the name after the value, as in "0.3  time". */
static void offer_line(DataFile *file, const char *line) {
    const Span whole = span_of(line);
    const Span name = name_after_values(whole);
    AUTO_FREE char *title = name.length > 0
                                ? formatted("%.*s = %s", (int)name.length, name.start, line)
                                : span_copy(without_comment_marks(whole));
    data_file_offer_title(file, title);
}

/* For each row, the time that the nearest line above it states. NULL if no line among the rows
 * states one. */
static double *offer_titles(DataFile *file) {
    const Table *table = &file->table;
    double *times = NULL;
    double time = NAN;
    size_t row = 0;
    for (size_t i = 0; i < table->skipped_count; i++) {
        const size_t before = file->stated_count;
        const size_t line = table->skipped[i].line;
        offer_line(file, table->skipped[i].text);
        if (file->stated_count == before) {
            continue;
        }
        if (times == NULL && line > table->lines[0] && line < table->lines[table->rows - 1]) {
            times = NEW(double, table->rows);
        }
        for (; times != NULL && row < table->rows && table->lines[row] < line; row++) {
            times[row] = time;
        }
        time = file->stated_times[before].value;
    }
    for (; times != NULL && row < table->rows; row++) {
        times[row] = time;
    }
    return times;
}

/* Whether a later row with another time is at the first row's x, y and z. */
static bool repeats_first_position(const Table *table, const double *times) {
    const Column *axes[3];
    for (size_t a = 0; a < 3; a++) {
        axes[a] = table_find(table, AXIS_NAMES[a]);
    }
    for (size_t r = 1; r < table->rows && (axes[0] != NULL || axes[1] != NULL); r++) {
        bool same = times[r] != times[0];
        for (size_t a = 0; a < 3; a++) {
            same = same && (axes[a] == NULL || axes[a]->values[r] == axes[a]->values[0]);
        }
        if (same) {
            return true;
        }
    }
    return false;
}

/* A column with a time's name that merely varies, as a temperature t does, is a field. */
static const Column *offer_columns(DataFile *file) {
    const Table *table = &file->table;
    const Column *varying = NULL;
    for (const Column *c = table->columns; c < table->columns + table->column_count; c++) {
        if (c->numbers < table->rows || time_claim(file, c->name) == NOT_THE_TIME) {
            continue;
        }
        if (is_constant(c->values, table->rows)) {
            data_file_offer_time(file, c->name, c->values[0]);
        } else if (file->time_name != NULL || repeats_first_position(table, c->values)) {
            varying = varying != NULL ? varying : c;
        }
    }
    return varying;
}

static void keep_rows_at(Table *table, const double *times, double time) {
    size_t kept = 0;
    for (size_t c = 0; c < table->column_count; c++) {
        table->columns[c].numbers = 0;
    }
    for (size_t r = 0; r < table->rows; r++) {
        if (times[r] != time) {
            continue;
        }
        for (Column *c = table->columns; c < table->columns + table->column_count; c++) {
            c->numbers += column_text(c, r) == NULL;
            c->values[kept] = c->values[r];
            if (c->text_at != NULL) {
                c->text_at[kept] = c->text_at[r];
            }
        }
        table->lines[kept++] = table->lines[r];
    }
    table->rows = kept;
}

/* Offers the times that the table states. If it holds several and one is wanted, it keeps only the
 * rows of that time. */
static bool find_time(DataFile *file, Error *error) {
    Table *table = &file->table;
    AUTO_FREE double *times = offer_titles(file);
    const Column *column = file->wants_one_time ? offer_columns(file) : NULL;
    if (column != NULL) {
        free(times);
        times = duplicate(column->values, table->rows, sizeof *times);
    }
    if (times == NULL || !file->wants_one_time) {
        return true;
    }
    if (column == NULL && isnan(times[0])) {
        return fail(error, "%s:%u: later blocks state their times, and this first one does not",
                    table->path, table->lines[0]);
    }
    size_t chosen = 0;
    if (!data_file_choose_time(file, times, table->rows, &chosen, error)) {
        return false;
    }
    keep_rows_at(table, times, times[chosen]);
    return true;
}

static bool read_table(Text *bytes, DataFile *file, Error *error) {
    return table_parse(bytes, file->path, file->hints, &file->table, error) &&
           find_time(file, error);
}

const Format TEXT_TABLE_FORMAT = {
    .noun = "a table",
    .content = A_TABLE,
    .endings = (const char *const[]){".csv", ".tsv", ".txt", ".dat", ".out", NULL},
    .read = read_table,
    .name = "table"};
