/* Arrays as HDF5, netCDF and XDMF hold them, with the last index varying fastest. */
#ifndef HARNESS_FORMATS_HDF5_SLABS_H
#define HARNESS_FORMATS_HDF5_SLABS_H

#include "harness/formats/format.h"

typedef struct {
    size_t rank;
    size_t sizes[MAX_RANK];
} Extent;

/* A part of an array: along each index, `extent` values from `start`, `stride` apart. */
typedef struct {
    Extent extent;
    size_t start[MAX_RANK];
    size_t stride[MAX_RANK];
} Slab;

size_t saturated_product(size_t a, size_t b); /* SIZE_MAX if it is more */
size_t extent_count(const Extent *extent);    /* likewise */
bool same_extent(const Extent *a, const Extent *b);
Extent extent_squeezed(const Extent *extent); /* without its sizes of 1 */
Extent extent_reversed(const Extent *extent);
size_t chunk_count(const size_t *chunk, size_t rank); /* the values in a chunk of these sizes */
char *extent_text(const Extent *extent);              /* "4 by 3"; the caller frees it */

Slab slab_of_all(const Extent *extent);
/* Where the slab's value at this place is in the whole. */
size_t slab_offset(const Slab *slab, const Extent *whole, size_t place);
/* Counts the reading of a slab against the file's limit. That is `kept_size` bytes for each value,
 * or else what its chunks unpack to, if that is more. `chunk` is NULL if there are none. */
bool slab_reserve(DataFile *file, const Slab *slab, size_t kept_size, const size_t *chunk,
                  size_t stored_size, const char *name, Error *error);

/* Fails if it is empty. `place` starts the error. */
bool extent_suits_array(const Extent *extent, const char *place, Error *error);
/* An array of this shape, with no values. */
Array array_of_extent(const Extent *extent);

/* Where a part starts in an array. */
typedef struct {
    const Extent *whole;
    const size_t *start;
} ArrayCorner;

/* Copies a part of one array into another. Each item has `size` bytes. */
void copy_part(const Extent *part, size_t size, const void *from, ArrayCorner in_from, void *to,
               ArrayCorner in_to);

/* Gives an array its problem, and leaves its content unknown. */
void array_refuse(NamedArray *item, const char *why);
/* The start of the digest of an array of this extent. */
uint64_t extent_hash(const Extent *extent);
/* Adds strings to a digest. One that is NULL counts as empty. */
uint64_t hash_strings(uint64_t bits, const char *const *strings, size_t count);

/* 'x', 'y' or 'z' for the usual names of coordinates, or 0. */
char axis_by_name(const char *name);

#endif
