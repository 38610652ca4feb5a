/* Histories as tables. */
#ifndef HARNESS_FORMATS_HISTORY_TABLE_H
#define HARNESS_FORMATS_HISTORY_TABLE_H

#include "harness/data/model/dataset.h"
#include "harness/formats/format.h"

/* What a case asks of its solver's history. */
typedef struct {
    const char *path;
    const char *name;         /* the path from the run's folder */
    const cJSON *columns;     /* from our names to the table's, or NULL if they are the same */
    const cJSON *header;      /* a line's number, "none", or NULL */
    Notes *notes;             /* NULL when they are not wanted */
    const char *const *known; /* our names that have a meaning */
    const Words *ignored;     /* patterns of the table's names */
    bool mapped_only;         /* it ignores every column that `columns` does not name */
    double start;             /* 0, the time of a restart, or NaN if it may start anywhere */
    double end;               /* or 0 if it may end anywhere */
    bool start_inferred;      /* the solver gave no time for the first row */
    bool *found_wrong_time;   /* or NULL. It is set if the history ends at another time. */
} HistoryRequest;

/* The file is a table, or arrays of one shape. Free the table either way. */
bool history_table_read(const HistoryRequest *request, Table *table, Error *error);

/* Its time may repeat, or go back to an earlier row's at a restart. NaN, infinity or stars in any
 * column that is not ignored is an error. All of the history's rows are in its block. */
bool history_of_table(Arena *arena, const HistoryRequest *request, const Table *table,
                      History *history, Error *error);

/* Both steps, for some columns of a stored file, whose times may start and end anywhere. */
bool history_read_stored(Arena *arena, const char *path, const cJSON *columns, const cJSON *header,
                         History *history, Error *error);

/* history_writing.c. A line of CSV: the values, or with none the names. */
void history_write_line(FILE *csv, const char *const *names, const double *values, size_t count);
/* Writes the columns that it has, with one row for each time: after a restart, the later. */
bool history_write(History *history, const char *const *names, size_t count, const char *path,
                   Error *error);

#endif
