/* A table that a solver wrote, as a case describes it. It may also be an .npz of columns. */
#ifndef HARNESS_FORMATS_SOLVER_TABLE_H
#define HARNESS_FORMATS_SOLVER_TABLE_H

#include "harness/formats/table/table.h"

/* What reading found that is no error. Files are named from the run's folder, so that the same
 * warning from every run of a sweep is one warning. */
typedef struct {
    Words warnings;
    cJSON *skipped_lines;
} Notes;

void notes_free(Notes *notes);

typedef struct {
    const char *path;
    const char *name;     /* the path from the run's folder */
    const cJSON *columns; /* from our names to the file's */
    const cJSON *header;  /* a line's number, "none", or NULL */
    Notes *notes;         /* NULL when they are not wanted */
} TableSource;

/* Text among the rows is an error here, since it may stand where a row should. Free the table
 * either way. */
bool solver_table_read(const TableSource *source, const Words *expected, Table *table,
                       Error *error);

#endif
