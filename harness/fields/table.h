/* Text tables of numbers, as programs and people write them. docs/own-solver.md lists the forms. */
#ifndef HARNESS_FIELDS_TABLE_H
#define HARNESS_FIELDS_TABLE_H

#include "reports/base/words.h"

#include <stdint.h>

typedef struct {
    char *name;
    double *values;
    char *problem; /* the first cell that is not a number; an error only if the column is used */
} Column;

typedef struct {
    char *path;
    bool has_header; /* without one, the columns are named 1, 2, 3 and so on */
    Column *columns;
    size_t column_count;
    size_t rows;
    uint32_t *lines; /* each row's line in the file */
} Table;

/* `expected` names help to tell the header from other text. Free the table either way. */
bool table_parse(Text *content, const char *path, const Words *expected, Table *table,
                 Error *error);
bool table_read(const char *path, const Words *expected, Table *table, Error *error);
void table_free(Table *table);

/* By name, in which letter case counts, or else by number from 1. NULL if there is none. */
const Column *table_find(const Table *table, const char *name);

/* The same, but a column that is missing, repeated or not all numbers is an error. */
const double *table_values(const Table *table, const char *name, Error *error);

#endif
