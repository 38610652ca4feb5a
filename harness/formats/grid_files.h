/* Arrays on a staggered grid, as the files of `machgate solve` have them. */
#ifndef HARNESS_FORMATS_GRID_FILES_H
#define HARNESS_FORMATS_GRID_FILES_H

#include "harness/data/model/snapshot.h"

/* Writes the edges and each part as NumPy files. A part on faces gets its high end, which repeats
 * its low end. */
bool grid_files_write(const Snapshot *snapshot, const char *folder, Error *error);
/* A legacy VTK rectilinear grid, with the field on the faces averaged to cell centres. */
bool grid_write_vtk(const Snapshot *snapshot, double time, const char *path, Error *error);

/* The edges in a folder, where there are any, must be the grid's. */
bool grid_files_check_edges(const char *folder, const Grid *grid, Error *error);
/* Sets the values of a part that has a name and a support. NaN or infinity is an error. */
bool grid_files_read(Arena *arena, const char *path, const Grid *grid, Component *part,
                     Error *error);

#endif
