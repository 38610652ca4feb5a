/* What the reading of scalars shares with that of a history. */
#ifndef HARNESS_DRIVERS_COMMAND_NUMBERS_H
#define HARNESS_DRIVERS_COMMAND_NUMBERS_H

#include "harness/drivers/command/command.h"
#include "harness/formats/history_table.h"

/* How numbers are found in a file. A scalar that is no column is read as a table with one row and
 * one column. */
typedef struct {
    const cJSON *columns; /* from names to patterns or JSON pointers; NULL for a plain table */
    bool by_pointers;
    bool every_match;        /* of a scalar's pattern, and not only the last */
    HistoryRequest *history; /* NULL for a scalar, unless it is a column */
} NumberSource;

/* `supplied`, unless it is NULL, is searched for the lines that the numbers came from. */
bool finish_scanning(Scanner *scanner, HistoryRequest *history, SuppliedFiles *supplied,
                     Table *table, Error *error);

/* Reads a file that the commands wrote. `what` says what it holds, for messages. */
bool read_output(Execution *e, NumberSource source, const char *name, const char *what,
                 Table *table, Error *error);

/* reduced_columns.c: the least, the greatest or the mean of all that a pattern matched. */
Component reduce_matches(Arena *arena, const ScalarSection *scalar, const Column *matches);

#endif
