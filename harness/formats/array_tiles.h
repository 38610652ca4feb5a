/* Going through one array, or two of one shape, in tiles. A tile is a slab that is cheap to read
 * from each source: it has whole chunks, or long runs of values. The tiles depend only on how the
 * arrays are stored. */
#ifndef HARNESS_FORMATS_ARRAY_TILES_H
#define HARNESS_FORMATS_ARRAY_TILES_H

#include "harness/formats/array_source.h"

typedef struct {
    Extent extent;    /* of the whole, in the order in which one of the sources stores it */
    bool is_reversed; /* as that source is */
    Extent tile;      /* those at the far edges are smaller */
    size_t count;
    size_t per_thread; /* how many tiles a thread should take in a row */
} ArrayTiling;

/* Tiles of about `values` values. It fails if the sources force a tile that is over the limit, or
 * if one ends before its shape does. */
bool tiling_for(ArraySource *const *sources, size_t count, size_t values, ArrayTiling *tiling,
                Error *error);

Slab tile_slab(const ArrayTiling *tiling, size_t tile);
/* Gives the values in the tiling's order, whatever the source's is. Free them either way. */
bool tile_read(const ArrayTiling *tiling, const Slab *slab, ArraySource *source, SlabValues *values,
               Error *error);
/* The place that a tile's value has in an Array, whose first index varies fastest. */
size_t tile_place(const ArrayTiling *tiling, const Slab *slab, size_t i);

#endif
