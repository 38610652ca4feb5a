/* Chunks that are plain, shuffled or deflated. libhdf5 only fetches them, and we unpack them. That
 * is faster with libdeflate, and threads can do it at once, since it needs no lock. */
#include "harness/formats/hdf5/library.h"

#ifdef MACHGATE_HDF5_SONAME
#include "harness/base/helpers.h"
#include "harness/base/parallel.h"
#include "harness/formats/unpacking.h"

#include <stdlib.h>

typedef struct {
    size_t corner[MAX_RANK];
    void *packed;
    size_t packed_size;
    bool is_unpacked;
} Chunk;

typedef struct {
    const Slab *slab;
    StoredType type;
    bool is_shuffled;
    bool is_deflated;
    Extent shape; /* of a chunk */
    size_t bytes; /* that one unpacks to */
    Extent grid;  /* of the chunks that the slab touches */
    Chunk *chunks;
    size_t count;
    void *target;
} Unpacking;

static void unpacking_free(Unpacking *u) {
    for (size_t i = 0; i < u->count; i++) {
        free(u->chunks[i].packed);
    }
    free(u->chunks);
}

static bool has_known_filters(const Stored *stored, Unpacking *u) {
    const int count = h5.Pget_nfilters(stored->creation);
    for (int i = 0; i < count; i++) {
        unsigned setting = 0;
        const H5Z_filter_t filter = h5.Pget_filter2(stored->creation, (unsigned)i, NULL,
                                                    &(size_t){1}, &setting, 0, NULL, NULL);
        if (filter == H5Z_FILTER_SHUFFLE && i == 0 && setting == u->type.number.size) {
            u->is_shuffled = true;
        } else if (filter == H5Z_FILTER_DEFLATE && i == count - 1) {
            u->is_deflated = true;
        } else {
            return false;
        }
    }
    unsigned options = 0; /* one of them leaves the chunks at the edges unfiltered */
    return count >= 0 && h5.Pget_chunk_opts(stored->creation, &options) >= 0 && options == 0;
}

/* For a small part of the chunks libhdf5 is better, since it keeps them for the next reading. */
static bool takes_much_of_its_chunks(const Stored *stored, Unpacking *u) {
    enum { LEAST_SHARE = 8 };
    const Slab *slab = u->slab;
    Extent touched = u->grid = slab->extent;
    for (size_t a = 0; a < slab->extent.rank; a++) {
        const size_t size = u->shape.sizes[a];
        const size_t first = slab->start[a] / size;
        if (slab->stride[a] != 1) {
            return false;
        }
        u->grid.sizes[a] = (slab->start[a] + slab->extent.sizes[a] - 1) / size + 1 - first;
        const size_t left = stored->extent.sizes[a] - first * size;
        touched.sizes[a] = u->grid.sizes[a] * size < left ? u->grid.sizes[a] * size : left;
    }
    return extent_count(&touched) / LEAST_SHARE <= extent_count(&slab->extent);
}

static bool fetch_chunk(const Stored *stored, const Unpacking *u, size_t index, Chunk *chunk) {
    enum { PACKING_OVERHEAD = 1024 };
    hsize_t corner[MAX_RANK + 1] = {0};
    for (size_t a = u->grid.rank; a-- > 0; index /= u->grid.sizes[a]) {
        const size_t size = u->shape.sizes[a];
        corner[a] = chunk->corner[a] = (u->slab->start[a] / size + index % u->grid.sizes[a]) * size;
    }
    hsize_t size = 0;
    if (h5.Dget_chunk_storage_size(stored->id, corner, &size) < 0 || size == 0 ||
        (u->is_deflated ? size > 2 * u->bytes + PACKING_OVERHEAD : size != u->bytes)) {
        return false;
    }
    chunk->packed_size = (size_t)size;
    chunk->packed = resize(NULL, chunk->packed_size, 1);
    uint32_t skipped_filters = 0;
    return h5.Dread_chunk(stored->id, H5P_DEFAULT, corner, &skipped_filters, chunk->packed) >= 0 &&
           skipped_filters == 0;
}

static bool fetch_chunks(const Stored *stored, Unpacking *u) {
    HOLD_LIBRARIES;
    u->shape.rank = stored->extent.rank;
    if (!stored_chunk(stored, u->shape.sizes) || !stored_plain_type(stored, &u->type) ||
        !has_known_filters(stored, u) || !takes_much_of_its_chunks(stored, u)) {
        return false;
    }
    u->bytes = saturated_product(extent_count(&u->shape), u->type.number.size);
    u->count = extent_count(&u->grid);
    u->chunks = NEW(Chunk, u->count);
    bool good = true;
    for (size_t i = 0; good && i < u->count; i++) {
        good = fetch_chunk(stored, u, i, &u->chunks[i]);
    }
    return good;
}

INLINED void interleave(const char *restrict planes, size_t count, size_t size,
                        char *restrict values) {
    for (size_t i = 0; i < count; i++) {
        for (size_t b = 0; b < size; b++) {
            values[i * size + b] = planes[b * count + i];
        }
    }
}

/* A shuffled chunk has the first byte of every value, then every second byte, and so on. */
VECTOR_LOOP void unshuffle(const char *planes, size_t count, size_t size, char *values) {
    if (size == 8) {
        interleave(planes, count, 8, values);
    } else if (size == 4) {
        interleave(planes, count, 4, values);
    } else if (size == 2) {
        interleave(planes, count, 2, values);
    } else {
        interleave(planes, count, size, values);
    }
}

/* Copies what the slab has of a chunk to its place. */
static void place_chunk(const Unpacking *u, const Chunk *chunk, const char *bytes) {
    const Slab *slab = u->slab;
    Extent shared = slab->extent;
    size_t in_chunk[MAX_RANK];
    size_t in_slab[MAX_RANK];
    for (size_t a = 0; a < shared.rank; a++) {
        const size_t start = chunk->corner[a] > slab->start[a] ? chunk->corner[a] : slab->start[a];
        in_chunk[a] = start - chunk->corner[a];
        in_slab[a] = start - slab->start[a];
        const size_t left[] = {u->shape.sizes[a] - in_chunk[a], slab->extent.sizes[a] - in_slab[a]};
        shared.sizes[a] = left[0] < left[1] ? left[0] : left[1];
    }
    copy_part(&shared, u->type.number.size, bytes, (ArrayCorner){&u->shape, in_chunk}, u->target,
              (ArrayCorner){&slab->extent, in_slab});
}

static void unpack_chunks(void *context, size_t first, size_t end) {
    const Unpacking *u = context;
    AUTO_FREE char *inflated = resize(NULL, u->is_deflated ? u->bytes : 0, 1);
    AUTO_FREE char *unshuffled = resize(NULL, u->is_shuffled ? u->bytes : 0, 1);
    for (Chunk *chunk = u->chunks + first; chunk < u->chunks + end; chunk++) {
        if (u->is_deflated && !unpack_zlib(chunk->packed, chunk->packed_size, inflated, u->bytes)) {
            return;
        }
        const char *bytes = u->is_deflated ? inflated : chunk->packed;
        if (u->is_shuffled) {
            unshuffle(bytes, extent_count(&u->shape), u->type.number.size, unshuffled);
        }
        place_chunk(u, chunk, u->is_shuffled ? unshuffled : bytes);
        chunk->is_unpacked = true;
    }
}

bool chunks_read(const Stored *stored, const Slab *slab, SlabValues *values) {
    enum { WORTH_A_THREAD = 1 << 20 }; /* bytes */
    AUTO(unpacking_free) Unpacking u = {.slab = slab, .target = values->values};
    if (!fetch_chunks(stored, &u)) {
        return false;
    }
    with_helpers(u.count, WORTH_A_THREAD / u.bytes + 1, unpack_chunks, &u);
    for (size_t i = 0; i < u.count; i++) {
        if (!u.chunks[i].is_unpacked) {
            return false;
        }
    }
    slab_values_decode(values, u.type);
    return true;
}

#endif
