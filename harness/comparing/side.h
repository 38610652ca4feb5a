/* One side of a comparison: a file, and the order of its rows. */
#ifndef HARNESS_COMPARING_SIDE_H
#define HARNESS_COMPARING_SIDE_H

#include "harness/formats/format.h"

typedef struct {
    DataFile file;
    Error unread;    /* empty if it was read */
    Words positions; /* the columns that rows are matched by; none means by their order */
    Points points;
    SeriesMemo memo;
    Arena arena;
} Side;

void side_free(Side *side);

/* NULL if there is none. */
const Column *data_file_column(const DataFile *file, const char *name);

/* A table's x, y and z, or else its t, unless that is text or is among `except`. */
Words usual_positions(const DataFile *file, const Words *except);

/* Sorts a table's rows by `positions`. It fails if one is missing. */
bool side_arrange(Side *side);

/* A row in the table's own terms: its positions and its line. */
char *row_place(const Side *side, size_t row);

/* An entry of an array by its indices, and by its position if `solve` wrote the edges beside it. */
char *array_place(const DataFile *file, const NamedArray *item, size_t index);

#endif
