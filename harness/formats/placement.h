/* Where the values of a named array lie. Its positions are other arrays of the file, each of which
 * runs along some of its indices. A last index with no positions counts components. */
#ifndef HARNESS_FORMATS_PLACEMENT_H
#define HARNESS_FORMATS_PLACEMENT_H

#include "harness/base/json.h"
#include "harness/data/model/support.h"
#include "harness/formats/arrays.h"

/* An array that gives a number to each point of a field. */
typedef struct {
    Array array;            /* with no values if there is none */
    size_t along[3];        /* for each of its indices, the field's index */
    const NamedArray *item; /* that it is, or NULL if it is a column of one */
} Spread;

typedef struct {
    Spread positions[3]; /* by axis. A list may have one value more: the edges of the cells. */
    Spread measure;
    size_t shape[3]; /* of one component */
} Placement;

typedef struct {
    const Archive *archive;
    Spread named[4];   /* x, y, z and volume, as the case maps them or the file calls them */
    const cJSON *axes; /* the case's word on which index is which axis, or NULL */
} ArrayLayout;

/* "points_x" and "points_0" are the first column of "points". */
Spread spread_called(const Archive *archive, const char *name);
/* The place in its values for the point with these indices. */
size_t spread_index(const Spread *spread, const size_t *at);

/* If it fails, `use` says whether the array may be a field all the same. */
bool place_array(const ArrayLayout *layout, const NamedArray *item, Placement *place, Unusable *use,
                 Error *why);
bool same_placement(const Placement *a, const Placement *b);

/* array_cells.c */

/* For each point, in the array's order, its coordinate along an axis. NULL if the axis has none. */
const double *placed_coordinates(Arena *arena, const Placement *place, size_t axis);

/* For each point, the measure of its cell: from an array of measures, from the edges of the cells,
 * or from CF's bounds. NULL if the file gives none of these. */
const double *placed_measures(Arena *arena, const Archive *archive, const Placement *place);

/* A copy of a lattice whose cells end where the file says that they do. */
const Support *lattice_with_edges(Arena *arena, const Archive *archive, const Placement *place,
                                  const Support *lattice);

#endif
