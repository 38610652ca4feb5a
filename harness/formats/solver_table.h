/* A table that a solver wrote, as a case describes it. It may also be arrays of one shape. */
#ifndef HARNESS_FORMATS_SOLVER_TABLE_H
#define HARNESS_FORMATS_SOLVER_TABLE_H

#include "harness/data/model/dataset.h"
#include "harness/formats/format.h"

typedef struct {
    const char *path;
    const char *name;     /* the path from the run's folder */
    const cJSON *columns; /* from our names to the file's */
    const cJSON *header;  /* a line's number, "none", or NULL */
    Notes *notes;         /* NULL when they are not wanted */
    /* For table_snapshot: a table that states its time must be at this one. */
    bool timed;
    double time;
    const char *time_name; /* as in a DataFile */
} TableSource;

/* Text among the rows is an error here, since it may stand where a row should. `notes` may be NULL.
 */
bool solver_table_accept(const Table *table, const char *name, Notes *notes, Error *error);
/* Reads and accepts it. Free the table either way. */
bool solver_table_read(const TableSource *source, const Words *expected, Table *table,
                       Error *error);

/* The same, of the rows at source->time. */
bool solver_table_read_state(const TableSource *source, const Words *expected, Table *table,
                             Error *error);

/* The columns x, y and z are positions, volume is the measure, and each other is a component. With
 * a grid, there must be a row for each fluid cell. */
bool table_snapshot(Arena *arena, const TableSource *source, const Grid *grid, Snapshot *snapshot,
                    Error *error);

/* Writes the positions and one component as CSV. */
bool table_write_component(const Component *part, const char *path, Error *error);

#endif
