/* A text table, a NumPy file or an archive of them. `machgate compare` reads both of its sides as
 * these. */
#ifndef HARNESS_FORMATS_DATA_FILE_H
#define HARNESS_FORMATS_DATA_FILE_H

#include "harness/formats/npz.h"
#include "harness/formats/points.h"

typedef enum { TEXT_TABLE, ONE_ARRAY, ARRAY_ARCHIVE } DataKind;

typedef struct {
    const char *path;
    DataKind kind;
    Archive arrays;
    Table table;
    Words names;     /* of the arrays or columns, in their order; no two are the same */
    Words positions; /* the columns that rows are matched by; none means by their order */
    Points points;
} DataFile;

/* The name of a first column that has none, as pandas and R write. */
extern const char INDEX_NAME[];

/* The path must outlive the file. Free it either way. */
bool data_file_read(const char *path, const TableHints *hints, DataFile *file, Error *error);
void data_file_free(DataFile *file);

/* NULL if there is none. */
const Column *data_file_column(const DataFile *file, const char *name);

/* A table's x, y and z, or else its t, unless that is text or is among `except`. */
Words usual_positions(const DataFile *file, const Words *except);

/* Sorts a table's rows by `positions`. It fails if one is missing. */
bool data_file_arrange(DataFile *file, Error *error);

/* A row in the table's own terms: its positions and its line. */
char *row_place(const DataFile *file, size_t row);

/* An entry of an array by its indices, and by its position if `solve` wrote the edges beside it. */
char *array_place(const DataFile *file, const NamedArray *item, size_t index);

#endif
