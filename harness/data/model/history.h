/* Named numbers for the start of a solve and for later times. They are read from their file a block
 * at a time, so that memory does not grow with the steps. */
#ifndef HARNESS_DATA_MODEL_HISTORY_H
#define HARNESS_DATA_MODEL_HISTORY_H

#include "harness/data/model/rounding.h"

typedef struct History History;

/* One column. Its history is NULL if there is no such column. */
typedef struct {
    History *history;
    size_t column;
    bool is_amount; /* it is no count, whatever its name and however whole its values */
} Series;

enum { HISTORY_BLOCK_ROWS = 512 };

struct History {
    size_t columns;
    const char *const *names;
    bool reported; /* by the solver, and not measured by the harness */
    size_t rows;
    Series time;      /* the column t, which every history has */
    const char *path; /* whose rows begin at `offset` */
    long offset;
    double *block;
    size_t block_start;
    size_t block_rows;
    const Precision *precisions; /* of each column; NULL if all are exact */
    const Precision *as_amounts; /* the same, if none is a count */
    const size_t *source_rows;   /* if it is a part of another history: each row's place there */
};

Series history_series(History *history, const char *name);

/* For a history whose rows are all in its block: sets `precisions` and `as_amounts`, given each
 * column's notation. */
void history_tell_precisions(Arena *arena, History *history, const Notation *notations);

/* An end is infinite if there is none. */
typedef struct {
    double from;
    double to;
} TimeWindow;

bool is_in_window(TimeWindow window, double time);

/* Of the first `rows` rows, a copy of those in the window. Messages still count them as the whole
 * history does. NULL if there are not two, or if the history ends before the window does. The
 * error is to follow the history's name. */
History *history_in_window(Arena *arena, History *history, size_t rows, TimeWindow window,
                           Error *error);

/* What a column's rows may be reduced to: min, max, mean and growth_rate. It ends in NULL. */
extern const char *const REDUCTION_NAMES[];

/* Fills `rows` with one row for each time, in rising order: after a restart, the later one. It must
 * have room for all of the history's. Returns their number. */
size_t history_latest_rows(const History *history, size_t *rows);

static inline bool series_exists(Series series) {
    return series.history != NULL;
}

/* NaN if there is no such column or row, or if the file can no longer be read. */
double series_at(Series series, size_t row);

/* Points whose one coordinate is a time. Each of N weighs 1/N. */
const Support *support_of_times(Arena *arena, const double *times, size_t count);
/* The rows from `first` to before `end`, on such points. */
Component series_component(Arena *arena, Series series, const char *name, size_t first, size_t end);

const Precision *series_precision(Series series);
Rounding series_rounding(Series series, size_t row);

/* The step that a row follows. NaN for a solver's history with no column steps, since it may have
 * taken any number of steps between two rows. */
double history_step(History *history, size_t row);

/* "step 500" if that is known, and else "row 2", counted from 1. */
Phrase history_row_name(History *history, size_t row);

/* The distance from a row's time to the nearest other time in the rows around it, or INFINITY. */
double history_spacing(const History *history, size_t row);
/* The last row at a time, or history->rows. */
size_t history_row_at(const History *history, double time);

#endif
