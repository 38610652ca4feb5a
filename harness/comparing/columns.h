/* One column of each table, cell by cell. */
#ifndef HARNESS_COMPARING_COLUMNS_H
#define HARNESS_COMPARING_COLUMNS_H

#include "harness/comparing/pair.h"

/* The row of each point, on each side. */
typedef struct {
    size_t count;
    const uint32_t *rows[SIDES];
} Rows;

/* Fails on what is left of a number. That says nothing of its value, so it cannot match. */
bool refuse_lost_numbers(const Table *table, const Column *column, Error *error);

/* Whether they match. The message says how far apart they are, and where. */
bool compare_cells(const Pair *pair, const Column *const *columns, const Rows *all,
                   Tolerance tolerance, Text *message);

#endif
