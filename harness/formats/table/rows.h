/* Filling a table's columns, a cell at a time. */
#ifndef HARNESS_FORMATS_TABLE_ROWS_H
#define HARNESS_FORMATS_TABLE_ROWS_H

#include "harness/formats/table/table.h"

/* The first number that used a decimal mark, and whether any use of it cannot be a grouping. */
typedef struct {
    Span cell;
    size_t line;
    bool certain;
} MarkUse;

typedef struct {
    Table *table;
    size_t capacity;
    size_t *order; /* the column of each place in a row */
    size_t place;  /* in the row that is being filled; 0 between rows */
    MarkUse points;
    MarkUse commas;
} RowWriter;

RowWriter rows_begin(Table *table, const TableLayout *layout);
void rows_add_cell(RowWriter *writer, Span cell, char quote, size_t line);

/* Fails if the decimal marks could be misread. */
bool rows_check_marks(const RowWriter *writer, char separator, Error *error);

#endif
