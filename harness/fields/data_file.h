/* A NumPy file or a text table, as named fields. `machgate compare` reads both of its sides as
 * these. */
#ifndef HARNESS_FIELDS_DATA_FILE_H
#define HARNESS_FIELDS_DATA_FILE_H

#include "harness/fields/points.h"

typedef struct {
    bool is_array;
    Field array;
    Table table;
    Points points;
    Words positions; /* the columns that rows are matched by; none means by their order */
    Words names;     /* of the fields */
} DataFile;

/* Whether a file in a folder is one to compare, going by its name. */
bool is_data_file(const char *path);

/* With NULL `positions`, a table's are its x, y and z, or else its t. Free the file either way. */
bool data_file_read(const char *path, const Words *positions, DataFile *file, Error *error);
void data_file_free(DataFile *file);

/* Sorts a table's rows by position. It fails if a position is missing or repeated. */
bool data_file_arrange(DataFile *file, Error *error);

/* An array gives its one field whatever the name. */
bool data_file_field(const DataFile *file, const char *name, Field *field, Error *error);

/* A point in the file's own terms: its columns and line, or its indices. */
char *data_file_place(const DataFile *file, size_t index);

#endif
