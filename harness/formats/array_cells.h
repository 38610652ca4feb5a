/* The points of a placed array, and the cells around them. */
#ifndef HARNESS_FORMATS_ARRAY_CELLS_H
#define HARNESS_FORMATS_ARRAY_CELLS_H

#include "harness/data/model/support.h"
#include "harness/formats/placement.h"

/* For each point, in the array's order, its coordinate along an axis. NULL if the axis has none. */
const double *placed_coordinates(Arena *arena, const Placement *place, size_t axis);

/* For each point, the measure of its cell: from an array of measures, from the edges of the cells,
 * or from CF's bounds. NULL if the file gives none of these. */
const double *placed_measures(Arena *arena, const Archive *archive, const Placement *place);

/* A copy of a lattice whose cells end where the file says that they do. */
const Support *lattice_with_edges(Arena *arena, const Archive *archive, const Placement *place,
                                  const Support *lattice);

#endif
