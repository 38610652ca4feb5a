/* Histories as tables. */
#ifndef HARNESS_FORMATS_HISTORY_TABLE_H
#define HARNESS_FORMATS_HISTORY_TABLE_H

#include "harness/formats/solver_table.h"

/* Reads a solver's table as a history that ends at `end`, or anywhere if that is 0. With no
 * source->columns, its names are ours, of which `known` have a meaning. Its time may repeat, or go
 * back to an earlier row's at a restart. All of its rows are in its block. */
bool table_history(Arena *arena, const TableSource *source, const char *const *known, double end,
                   History *history, Error *error);
/* The same of a table that is at hand. */
bool history_of_table(Arena *arena, const TableSource *source, const Table *table,
                      const char *const *known, double end, History *history, Error *error);

/* A line of CSV: the values, or with none the names. */
void history_write_line(FILE *csv, const char *const *names, const double *values, size_t count);
/* Writes the columns that it has, with one row for each time: after a restart, the later. */
bool history_write(History *history, const char *const *names, size_t count, const char *path,
                   Error *error);

#endif
