/* A table's rows as points, in an order that does not depend on the order of the rows. */
#ifndef HARNESS_FORMATS_POINTS_H
#define HARNESS_FORMATS_POINTS_H

#include "harness/data/model/field.h"
#include "harness/formats/table/table.h"

typedef struct {
    const Support *support; /* a lattice if the rows fill one, else a cloud; each point is 1/N */
    const uint32_t *rows;   /* the row of each point */
    size_t repeat;          /* the first point that is where the one before it is, or 0 */
} Points;

/* `positions` are columns of the table. With none, a row's number is its position. Rows that
 * share a position stay in their order. A position that is not finite is an error. */
bool points_arrange(Arena *arena, const Table *table, const double *const *positions,
                    size_t dimensions, Points *points, Error *error);

/* The size of the cell that a point stands for, along the axes that have several. */
double lattice_cell_measure(const Support *lattice, size_t point);

bool points_are_distinct(const Table *table, const Points *points, Error *error);

#endif
