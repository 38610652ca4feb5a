/* The named fields that a solver leaves as NumPy files on the case's grid, as `solve` does. */
#ifndef HARNESS_DRIVERS_GRID_OUTPUT_H
#define HARNESS_DRIVERS_GRID_OUTPUT_H

#include "harness/data/model/snapshot.h"

/* Reads those that are in a folder. Each must fit the grid. */
bool grid_output_read(Arena *arena, const char *folder, const Grid *grid, Snapshot *snapshot,
                      Error *error);

#endif
