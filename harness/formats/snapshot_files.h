/* Snapshots on disk: the NumPy files of `machgate solve`, or another solver's table. */
#ifndef HARNESS_FORMATS_SNAPSHOT_FILES_H
#define HARNESS_FORMATS_SNAPSHOT_FILES_H

#include "harness/euler/fields.h"
#include "harness/formats/solver_table.h"

/* Writes each stored field and the edges. A velocity gets its high end, which repeats its low end.
 */
bool snapshot_write(const Snapshot *snapshot, const char *folder, Error *error);

/* Adds one file's field to a snapshot. NaN or infinity in it is an error. */
bool snapshot_read_field(const char *path, const char *name, unsigned staggered, const Grid *grid,
                         Snapshot *snapshot, Error *error);

/* Reads those of the files that are there. Each must fit the grid. */
bool snapshot_read(const char *folder, const Grid *grid, Snapshot *snapshot, Error *error);

/* With a grid, there must be a row for each fluid cell. */
bool snapshot_read_table(const TableSource *source, const Grid *grid, Snapshot *snapshot,
                         Error *error);

/* A legacy VTK rectilinear grid, with the velocity averaged to cell centres. */
bool snapshot_write_vtk(const Snapshot *snapshot, double time, const char *path, Error *error);

#endif
