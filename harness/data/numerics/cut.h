/* A component on a line or a plane through its lattice, by linear interpolation.
 *
 * Beyond the outermost points, a periodic axis wraps around, and at a wall the component's own rule
 * holds. Where the boundaries are not known, there is no value. */
#ifndef HARNESS_DATA_NUMERICS_CUT_H
#define HARNESS_DATA_NUMERICS_CUT_H

#include "harness/data/model/field.h"

/* Cuts the axes that have a finite `at`. The measures are lengths or areas, and 0 in a solid.
 * `grid` gives the boundaries, and may be NULL. *assumes_wall says that the cut rests on a value at
 * a wall that the component did not have. */
bool component_cut(Arena *arena, Component *part, const Grid *grid, const double *at,
                   bool *assumes_wall, Error *error);

/* Takes the values of a lattice's cut by cubic interpolation, wherever it has the points for that.
 */
void cut_refine(Arena *arena, const Component *whole, Component *cut);

/* mesh_cut.c: what that does on a mesh, where values are as in cubic.h. */
bool mesh_cut(Arena *arena, Component *part, const double *at, Error *error);

#endif
