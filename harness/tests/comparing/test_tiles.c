/* Tiles of a few values, of arrays whose value at each point is that point's place. */
#include "harness/formats/array_tiles.h"
#include "harness/tests/support.h"

#include <stdlib.h>

typedef struct {
    ArraySource source;
    size_t next; /* where a stream has got to */
} Numbered;

static bool read_places(ArraySource *source, const Slab *slab, SlabValues *values, Error *error) {
    Numbered *own = (Numbered *)source;
    const Extent *whole = &source->extent;
    *values = slab_values_for(slab);
    memset(values->values, 0, values->count * sizeof(double));
    for (size_t i = 0; i < values->count; i++) {
        size_t stored = slab_offset(slab, whole, i);
        if (source->is_stream && stored != own->next++) {
            return fail(error, "a stream is read out of order");
        }
        size_t place = source->is_reversed ? stored : 0;
        for (size_t a = whole->rank; !source->is_reversed && a-- > 0;) {
            place = place * whole->sizes[a] + stored % whole->sizes[a];
            stored /= whole->sizes[a];
        }
        values->values[i] = (double)place;
    }
    return true;
}

static size_t from_one_to(unsigned short *seed, size_t most) {
    return 1 + (size_t)nrand48(seed) % most;
}

static Numbered drawn_source(unsigned short *seed, const Extent *shape) {
    enum { PLAIN = 1, CHUNKED, STREAM };
    const size_t kind = from_one_to(seed, STREAM);
    ArraySource source = {
        .is_reversed = from_one_to(seed, 2) == 1, .is_stream = kind == STREAM, .read = read_places};
    source.extent = source.is_reversed ? extent_reversed(shape) : *shape;
    for (size_t a = 0; kind == CHUNKED && a < shape->rank; a++) {
        source.chunk[a] = from_one_to(seed, source.extent.sizes[a] + 2);
    }
    return (Numbered){source};
}

Test(tiles, each_point_comes_once_and_at_the_same_place_from_both_sources) {
    unsigned short seed[] = {7, 1, 3};
    size_t split = 0;
    for (int draw = 0; draw < 600; draw++) {
        Extent shape = {from_one_to(seed, 5) - 1};
        for (size_t a = 0; a < shape.rank; a++) {
            shape.sizes[a] = from_one_to(seed, shape.rank < 3 ? 40 : 9);
        }
        Numbered sides[] = {drawn_source(seed, &shape), drawn_source(seed, &shape)};
        ArraySource *const sources[] = {&sides[0].source, &sides[1].source};
        ArrayTiling tiling;
        cr_assert(tiling_for(sources, 2, (size_t)1 << (from_one_to(seed, 9) - 1), &tiling,
                             IGNORED_ERROR));
        AUTO_FREE int *visits = NEW(int, extent_count(&shape));
        size_t wrong = 0;
        for (size_t tile = 0; tile < tiling.count; tile++) {
            const Slab slab = tile_slab(&tiling, tile);
            for (size_t side = 0; side < 2; side++) {
                AUTO(slab_values_free) SlabValues read = {0};
                wrong += !tile_read(&tiling, &slab, sources[side], &read, IGNORED_ERROR);
                for (size_t i = 0; i < read.count; i++) {
                    wrong += read.values[i] != (double)tile_place(&tiling, &slab, i);
                    visits[(size_t)read.values[i]]++;
                }
            }
        }
        for (size_t place = 0; place < extent_count(&shape); place++) {
            wrong += visits[place] != 2;
        }
        cr_assert(wrong == 0, "draw %d", draw);
        split += tiling.count > 1;
    }
    cr_assert(split > 200, "only %zu draws had several tiles", split);
}
