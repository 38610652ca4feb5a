#include "harness/formats/hdf5/slabs.h"

#include <strings.h>

size_t saturated_product(size_t a, size_t b) {
    return b > 0 && a > SIZE_MAX / b ? SIZE_MAX : a * b;
}

size_t extent_count(const Extent *extent) {
    size_t count = 1;
    for (size_t a = 0; a < extent->rank; a++) {
        count = saturated_product(count, extent->sizes[a]);
    }
    return count;
}

bool same_extent(const Extent *a, const Extent *b) {
    return a->rank == b->rank && memcmp(a->sizes, b->sizes, a->rank * sizeof *a->sizes) == 0;
}

Extent extent_squeezed(const Extent *extent) {
    Extent squeezed = {0};
    for (size_t a = 0; a < extent->rank; a++) {
        if (extent->sizes[a] != 1) {
            squeezed.sizes[squeezed.rank++] = extent->sizes[a];
        }
    }
    return squeezed;
}

Extent extent_reversed(const Extent *extent) {
    Extent reversed = {extent->rank};
    for (size_t a = 0; a < extent->rank; a++) {
        reversed.sizes[a] = extent->sizes[extent->rank - 1 - a];
    }
    return reversed;
}

size_t chunk_count(const size_t *chunk, size_t rank) {
    Extent extent = {rank};
    memcpy(extent.sizes, chunk, rank * sizeof *chunk);
    return extent_count(&extent);
}

char *extent_text(const Extent *extent) {
    Text text = {0};
    for (size_t a = 0; a < extent->rank; a++) {
        text_printf(&text, "%s%zu", a > 0 ? " by " : "", extent->sizes[a]);
    }
    text_add(&text, extent->rank == 0 ? "1" : "");
    return text_take(&text);
}

Slab slab_of_all(const Extent *extent) {
    Slab slab = {*extent};
    for (size_t a = 0; a < MAX_RANK; a++) {
        slab.stride[a] = 1;
    }
    return slab;
}

size_t slab_offset(const Slab *slab, const Extent *whole, size_t place) {
    size_t offset = 0;
    for (size_t a = whole->rank, step = 1; a-- > 0; step *= whole->sizes[a]) {
        offset += step * (slab->start[a] + place % slab->extent.sizes[a] * slab->stride[a]);
        place /= slab->extent.sizes[a];
    }
    return offset;
}

/* The bytes that reading it unpacks, and that libhdf5 spends on each chunk. */
static size_t slab_cost(const Slab *slab, const size_t *chunk, size_t value_size) {
    enum { LEAST_COST = 2048 };
    size_t chunks = 1;
    size_t bytes = value_size;
    for (size_t a = 0; a < slab->extent.rank; a++) {
        const size_t count = slab->extent.sizes[a];
        if (count == 0 || chunk[a] == 0) {
            return 0;
        }
        const size_t last = slab->start[a] + (count - 1) * slab->stride[a];
        const size_t spanned = last / chunk[a] - slab->start[a] / chunk[a] + 1;
        chunks = saturated_product(chunks, spanned < count ? spanned : count);
        bytes = saturated_product(bytes, chunk[a]);
    }
    return saturated_product(chunks, bytes > LEAST_COST ? bytes : LEAST_COST);
}

bool slab_reserve(DataFile *file, const Slab *slab, size_t kept_size, const size_t *chunk,
                  size_t stored_size, const char *name, Error *error) {
    const size_t kept = saturated_product(extent_count(&slab->extent), kept_size);
    const size_t unpacked = chunk != NULL ? slab_cost(slab, chunk, stored_size) : 0;
    return data_file_reserve(file, kept > unpacked ? kept : unpacked, 1, error) ||
           fail(error, "%s, with %s", error->text, name);
}

bool extent_suits_array(const Extent *extent, const char *place, Error *error) {
    return extent_count(extent) > 0 || fail(error, "%s: it is empty", place);
}

Array array_of_extent(const Extent *extent) {
    Array array = {extent->rank, {1, 1, 1}, extent_count(extent)};
    memcpy(array.shape, extent->sizes, extent->rank * sizeof *array.shape);
    return array;
}

typedef struct {
    const Extent *part;
    size_t size;
    const char *from;
    ArrayCorner in_from;
    char *to;
    ArrayCorner in_to;
} Copying;

/* `from` and `to` are the places in the two arrays, as far as the indices before `a` say. */
static void copy_rows(const Copying *c, size_t a, size_t from, size_t to) {
    from = from * c->in_from.whole->sizes[a] + c->in_from.start[a];
    to = to * c->in_to.whole->sizes[a] + c->in_to.start[a];
    if (a + 1 == c->part->rank) {
        memcpy(c->to + to * c->size, c->from + from * c->size, c->part->sizes[a] * c->size);
        return;
    }
    for (size_t i = 0; i < c->part->sizes[a]; i++) {
        copy_rows(c, a + 1, from + i, to + i);
    }
}

void copy_part(const Extent *part, size_t size, const void *from, ArrayCorner in_from, void *to,
               ArrayCorner in_to) {
    if (part->rank == 0) {
        memcpy(to, from, size);
    } else {
        copy_rows(&(Copying){part, size, from, in_from, to, in_to}, 0, 0, 0);
    }
}

void array_refuse(NamedArray *item, const char *why) {
    item->problem = copy_of(why);
    item->use = UNREAD_FIELD;
    item->digest = UNKNOWN_CONTENT;
}

uint64_t extent_hash(const Extent *extent) {
    return hash_more(HASH_START, (const char *)extent, (1 + extent->rank) * sizeof(size_t));
}

uint64_t hash_strings(uint64_t bits, const char *const *strings, size_t count) {
    for (size_t i = 0; i < count; i++) {
        const char *string = strings[i] != NULL ? strings[i] : "";
        bits = hash_more(bits, string, strlen(string) + 1);
    }
    return bits;
}

/* A stem may be followed by a letter for its place in a staggered grid, and by _anything. It may
 * not be followed by a digit, since x1, x2 and x3 are three axes. */
char axis_by_name(const char *name) {
    static const char *const STEMS[][8] = {
        {"x", "lon", "long", "longitude", "rlon"},
        {"y", "lat", "latitude", "rlat"},
        {"z", "depth", "lev", "level", "plev", "height", "altitude"}};
    for (size_t a = 0; a < COUNT(STEMS); a++) {
        for (const char *const *stem = STEMS[a]; *stem != NULL; stem++) {
            if (strncasecmp(name, *stem, strlen(*stem)) != 0) {
                continue;
            }
            const char *rest = name + strlen(*stem);
            rest += *rest != '\0' && strchr("tuvwcfhqgmTUVWCFG", *rest) != NULL;
            if (*rest == '\0' || (*rest == '_' && strspn(rest + 1, "0123456789") == 0)) {
                return "xyz"[a];
            }
        }
    }
    return 0;
}
