/* A field on a line or a plane through its lattice, by linear interpolation alone.
 *
 * Beyond the outermost points, a periodic axis wraps around. At a wall the normal velocity is 0,
 * and any other field keeps its value, as its mirror image would have it. The vorticity has no
 * value there, and nor has any field whose boundaries are not known. */
#ifndef HARNESS_DATA_CUT_H
#define HARNESS_DATA_CUT_H

#include "harness/base/text.h"
#include "harness/data/field.h"

/* Cuts the axes that have a finite `at`. The weights are lengths or areas, and 0 in a solid. `grid`
 * gives the boundaries, and may be NULL. */
bool field_cut(const Field *field, const Grid *grid, const double *at, Field *cut, Error *error);

#endif
