/* Arrays as HDF5, netCDF and XDMF hold them, with the last index varying fastest. */
#ifndef HARNESS_FORMATS_HDF5_SLABS_H
#define HARNESS_FORMATS_HDF5_SLABS_H

#include "harness/formats/format.h"

enum { MAX_RANK = 32 };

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
char *extent_text(const Extent *extent);      /* "4 by 3"; the caller frees it */

Slab slab_of_all(const Extent *extent);
/* Where the slab's value at this place is in the whole. */
size_t slab_offset(const Slab *slab, const Extent *whole, size_t place);
/* The bytes that reading it unpacks, and that libhdf5 spends on each chunk. */
size_t slab_cost(const Slab *slab, const size_t *chunk, size_t value_size);

/* A copy in the order of an Array. The rank is 3 at most. */
Array array_from_rows(const Extent *extent, const double *values);

/* Gives an array its problem, and leaves its content unknown. */
void array_refuse(NamedArray *item, const Error *why);
/* The start of the digest of an array of this extent. */
uint64_t extent_hash(const Extent *extent);

/* 'x', 'y' or 'z' for the usual names of coordinates, or 0. */
char axis_by_name(const char *name);

#endif
