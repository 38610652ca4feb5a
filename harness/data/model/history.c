#include "harness/data/model/history.h"

#include "harness/data/model/times.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

const char *const REDUCTION_NAMES[] = {"min", "max", "mean", "growth_rate", NULL};

Series history_series(History *history, const char *name) {
    for (size_t column = 0; column < history->columns; column++) {
        if (same_text(history->names[column], name)) {
            return (Series){history, column};
        }
    }
    return (Series){0};
}

/* Another column of whole numbers is taken for a count, but these are never one. */
static bool is_amount(const char *name) {
    return same_text(name, "mass") || strstr(name, "energy") != NULL ||
           starts_with(name, "momentum") || starts_with(name, "rho");
}

static const Precision *column_precisions(Arena *arena, const History *history,
                                          const Notation *notations, bool has_counts) {
    Precision *precisions = TAKE(arena, Precision, history->columns);
    AUTO_FREE StoredNumbers *columns = NEW(StoredNumbers, history->columns);
    for (size_t c = 0; c < history->columns; c++) {
        columns[c] = (StoredNumbers){.values = history->block + c,
                                     .count = history->rows,
                                     .stride = history->columns,
                                     .notation = notations[c],
                                     .may_count = has_counts && !is_amount(history->names[c]),
                                     .precision = &precisions[c],
                                     .is_time = same_text(history->names[c], "t")};
    }
    tell_precisions(columns, history->columns);
    return precisions;
}

void history_tell_precisions(Arena *arena, History *history, const Notation *notations) {
    history->precisions = column_precisions(arena, history, notations, true);
    history->as_amounts = column_precisions(arena, history, notations, false);
}

static void load_block(History *h, size_t row) {
    const size_t row_bytes = h->columns * sizeof(double);
    h->block_start = row - row % HISTORY_BLOCK_ROWS;
    h->block_rows = 0;
    const size_t left = h->rows - h->block_start;
    FILE *file = fopen(h->path, "re");
    if (file != NULL) {
        if (fseek(file, h->offset + (long)(h->block_start * row_bytes), SEEK_SET) == 0) {
            h->block_rows = fread(h->block, row_bytes,
                                  left < HISTORY_BLOCK_ROWS ? left : HISTORY_BLOCK_ROWS, file);
        }
        fclose(file);
    }
}

double series_at(Series series, size_t row) {
    History *h = series.history;
    if (h == NULL || row >= h->rows) {
        return NAN;
    }
    if (row - h->block_start >= h->block_rows) {
        load_block(h, row);
    }
    const size_t in_block = row - h->block_start;
    return in_block < h->block_rows ? h->block[in_block * h->columns + series.column] : NAN;
}

static History *history_of_rows(Arena *arena, History *history, const size_t *rows, size_t count) {
    History *part = COPY_IN(arena, history, 1);
    part->rows = part->block_rows = count;
    part->block_start = 0;
    part->block = TAKE(arena, double, count * history->columns);
    part->source_rows = rows;
    part->time.history = part;
    for (size_t row = 0; row < count; row++) {
        for (size_t column = 0; column < history->columns; column++) {
            part->block[row * history->columns + column] =
                series_at((Series){.history = history, .column = column}, rows[row]);
        }
    }
    return part;
}

bool is_in_window(TimeWindow window, double time) {
    return !is_earlier(time, window.from) && !is_earlier(window.to, time);
}

/* A solver may write its first row only after a step, so one interval between rows may be missing.
 */
static bool starts_in_time(const History *history, size_t rows, double from) {
    double longest = 0.0;
    for (size_t row = 1; row < rows; row++) {
        longest = fmax(longest, series_at(history->time, row) - series_at(history->time, row - 1));
    }
    return series_at(history->time, 0) - from < 2.0 * longest;
}

/* After a restart the rows of a window need not follow each other, which is why they are copied. */
History *history_in_window(Arena *arena, History *history, size_t rows, TimeWindow window,
                           Error *error) {
    const double last = series_at(history->time, rows - 1);
    if (isfinite(window.to) && is_earlier(last, window.to)) {
        describe(error, "ends at t = %.9g, and is to be judged up to t = %.9g", last, window.to);
        return NULL;
    }
    size_t *kept = TAKE(arena, size_t, rows);
    size_t count = 0;
    for (size_t row = 0; row < rows; row++) {
        kept[count] = row;
        count += is_in_window(window, series_at(history->time, row));
    }
    if (count < 2) {
        describe(error, "has %zu row%s from t = %.9g to t = %.9g, and two or more are needed",
                 count, plural(count), isfinite(window.from) ? window.from : 0.0,
                 fmin(window.to, last));
        return NULL;
    }
    if (isfinite(window.from) && is_earlier(window.from, series_at(history->time, 0)) &&
        !starts_in_time(history, rows, window.from)) {
        describe(error, "starts at t = %.9g, and is to be judged from t = %.9g",
                 series_at(history->time, 0), window.from);
        return NULL;
    }
    return history_of_rows(arena, history, kept, count);
}

size_t history_latest_rows(const History *history, size_t *rows) {
    size_t kept = 0;
    for (size_t row = 0; row < history->rows; row++) {
        const double time = series_at(history->time, row);
        while (kept > 0 && series_at(history->time, rows[kept - 1]) >= time) {
            kept--;
        }
        rows[kept++] = row;
    }
    return kept;
}

const Support *support_of_times(Arena *arena, const double *times, size_t count) {
    const Support points = {.kind = CLOUD,
                            .dimensions = 1,
                            .count = count,
                            .shape = {count, 1, 1},
                            .coordinates = {times}};
    return support_uniform(arena, points, 1.0 / (double)count);
}

Component series_component(Arena *arena, Series series, const char *name, size_t first,
                           size_t end) {
    double *times = TAKE(arena, double, end - first);
    double *values = TAKE(arena, double, end - first);
    for (size_t row = first; row < end; row++) {
        times[row - first] = series_at(series.history->time, row);
        values[row - first] = series_at(series, row);
    }
    return (Component){.name = name,
                       .on = support_of_times(arena, times, end - first),
                       .values = values,
                       .kept = *series_precision(series)};
}

const Precision *series_precision(Series series) {
    static const Precision EXACT = {0};
    const Precision *all =
        series.is_amount ? series.history->as_amounts : series.history->precisions;
    return all != NULL ? &all[series.column] : &EXACT;
}

Rounding series_rounding(Series series, size_t row) {
    const Precision *precision = series_precision(series);
    return is_exact(precision) ? (Rounding){0} : rounding_of(precision, series_at(series, row));
}

static size_t source_row(const History *history, size_t row) {
    return history->source_rows != NULL ? history->source_rows[row] : row;
}

double history_step(History *history, size_t row) {
    const Series steps = history_series(history, "steps");
    if (series_exists(steps)) {
        return series_at(steps, row);
    }
    return history->reported ? NAN : (double)source_row(history, row);
}

Phrase history_row_name(History *history, size_t row) {
    const double step = history_step(history, row);
    return isnan(step) ? phrase("row %zu", source_row(history, row) + 1)
                       : phrase("step %.15g", step);
}

double history_spacing(const History *history, size_t row) {
    const double time = series_at(history->time, row);
    double before = 0.0;
    double after = 0.0;
    for (size_t r = row; before == 0.0 && r-- > 0;) {
        before = fabs(series_at(history->time, r) - time);
    }
    for (size_t r = row + 1; after == 0.0 && r < history->rows; r++) {
        after = fabs(series_at(history->time, r) - time);
    }
    return fmin(before > 0.0 ? before : INFINITY, after > 0.0 ? after : INFINITY);
}

size_t history_row_at(const History *history, double time) {
    size_t nearest = history->rows;
    double least = INFINITY;
    for (size_t row = 0; row < history->rows; row++) {
        const double distance = fabs(series_at(history->time, row) - time);
        if (distance <= least) {
            nearest = row;
            least = distance;
        }
    }
    const bool found =
        least == 0.0 || (history->reported && same_time(series_at(history->time, nearest), time,
                                                        history_spacing(history, nearest)));
    return found ? nearest : history->rows;
}
