#include "harness/formats/array_tiles.h"

#include "harness/base/size_limits.h"

static size_t least(size_t a, size_t b) {
    return a < b ? a : b;
}

static size_t parts_of(size_t whole, size_t part) {
    return part > 0 ? (whole - 1) / part + 1 : 1;
}

/* The tiling's index for one of the source's. */
static size_t own_index(const ArrayTiling *tiling, const ArraySource *source, size_t index) {
    return source->is_reversed == tiling->is_reversed ? index : tiling->extent.rank - 1 - index;
}

static void multiply(ArrayTiling *tiling, size_t index, size_t factor) {
    size_t *size = &tiling->tile.sizes[index];
    *size = least(saturated_product(*size, factor), tiling->extent.sizes[index]);
}

static size_t common_divisor(size_t a, size_t b) {
    return b == 0 ? a : common_divisor(b, a % b);
}

/* The tile becomes a multiple of the chunk, so that each chunk is unpacked once. If that would take
 * over `most` values, it only becomes as large as the chunk. */
static void fit_chunks(ArrayTiling *tiling, const ArraySource *source, size_t most) {
    Extent larger = tiling->tile;
    for (size_t i = 0; i < larger.rank; i++) {
        const size_t a = own_index(tiling, source, i);
        const size_t chunk = least(source->chunk[i], tiling->extent.sizes[a]);
        multiply(tiling, a, chunk / common_divisor(chunk, larger.sizes[a]));
        larger.sizes[a] = chunk > larger.sizes[a] ? chunk : larger.sizes[a];
    }
    if (extent_count(&tiling->tile) > most) {
        tiling->tile = larger;
    }
}

/* Widens the tile until so many of its values follow each other in the source. */
static void fit_runs(ArrayTiling *tiling, const ArraySource *source, size_t run) {
    for (size_t i = tiling->tile.rank; i-- > 0 && run > 1;) {
        const size_t a = own_index(tiling, source, i);
        multiply(tiling, a, parts_of(run, tiling->tile.sizes[a]));
        run = parts_of(run, tiling->tile.sizes[a]);
    }
}

static void grow_to(ArrayTiling *tiling, size_t values) {
    for (size_t a = tiling->tile.rank; a-- > 0;) {
        multiply(tiling, a, parts_of(values, extent_count(&tiling->tile)));
    }
}

/* Two files whose chunks lie across each other could make the tile the whole array. */
static void shrink_to(Extent *tile, size_t values) {
    while (extent_count(tile) > values) {
        size_t *longest = tile->sizes;
        for (size_t a = 1; a < tile->rank; a++) {
            longest = tile->sizes[a] > *longest ? &tile->sizes[a] : longest;
        }
        *longest = parts_of(*longest, 2);
    }
}

/* Each tile must start where the one before it ended. Two streams of opposite orders allow that
 * only if there is one tile. */
static void fit_stream(ArrayTiling *tiling, const ArraySource *source) {
    bool is_whole = source->is_reversed != tiling->is_reversed && tiling->tile.rank > 1;
    for (size_t a = 0; a < tiling->tile.rank; a++) {
        tiling->tile.sizes[a] = is_whole ? tiling->extent.sizes[a] : tiling->tile.sizes[a];
        is_whole = is_whole || tiling->tile.sizes[a] > 1;
    }
}

static void choose_tile(ArrayTiling *tiling, ArraySource *const *sources, size_t count,
                        size_t values) {
    enum { RUNS_IN_A_TILE = 64, ALIGNED_GROWTH = 32, MOST_GROWTH = 256 };
    size_t most = MOST_GROWTH * values;
    for (size_t s = 0; s < count; s++) {
        if (sources[s]->chunk[0] > 0) {
            const size_t chunk = chunk_count(sources[s]->chunk, tiling->tile.rank);
            most = chunk > most ? chunk : most;
            fit_chunks(tiling, sources[s], ALIGNED_GROWTH * values);
        }
    }
    for (size_t s = 0; s < count; s++) {
        ArrayTiling widened = *tiling;
        fit_runs(&widened, sources[s], values / RUNS_IN_A_TILE);
        if (sources[s]->chunk[0] == 0 && extent_count(&widened.tile) <= most) {
            *tiling = widened;
        }
    }
    grow_to(tiling, values);
    shrink_to(&tiling->tile, most);
}

/* A damaged file may claim a shape whose tiles are too many even to list. A stream's reader must
 * rule that out itself, since its last value comes only after all the others. */
static bool has_last_value(ArraySource *source, Error *error) {
    if (source->is_stream || extent_count(&source->extent) <= MAX_DATA_BYTES / sizeof(double)) {
        return true;
    }
    Slab last = slab_of_all(&source->extent);
    for (size_t a = 0; a < last.extent.rank; a++) {
        last.start[a] = last.extent.sizes[a] - 1;
        last.extent.sizes[a] = 1;
    }
    AUTO(slab_values_free) SlabValues value = {0};
    return source->read(source, &last, &value, error);
}

bool tiling_for(ArraySource *const *sources, size_t count, size_t values, ArrayTiling *tiling,
                Error *error) {
    enum { WORTH_A_THREAD = 8 };
    const ArraySource *lead = sources[0];
    bool is_packed = false;
    for (size_t s = 0; s < count; s++) {
        if (!has_last_value(sources[s], error)) {
            return false;
        }
        lead = lead->is_stream ? lead : sources[s];
        is_packed = is_packed || sources[s]->is_packed;
    }
    *tiling = (ArrayTiling){.extent = lead->extent, .is_reversed = lead->is_reversed, .count = 1};
    tiling->tile.rank = lead->extent.rank;
    for (size_t a = 0; a < tiling->tile.rank; a++) {
        tiling->tile.sizes[a] = 1;
    }
    /* With a stream, threads share each tile and not the tiles, so a tile must be worth that. */
    choose_tile(tiling, sources, count, lead->is_stream ? WORTH_A_THREAD * values : values);
    for (size_t s = 0; s < count; s++) {
        if (sources[s]->is_stream) {
            fit_stream(tiling, sources[s]);
        }
    }
    for (size_t a = 0; a < tiling->tile.rank; a++) {
        tiling->count *= parts_of(tiling->extent.sizes[a], tiling->tile.sizes[a]);
    }
    tiling->per_thread = lead->is_stream ? tiling->count : is_packed ? 1 : WORTH_A_THREAD;
    return extent_count(&tiling->tile) <= MAX_DATA_BYTES / sizeof(double) ||
           fail(error,
                "%s: as it is stored, a part over the limit of %d MiB must be read at once; store "
                "both arrays in the same order, and in smaller chunks if they have any",
                lead->place, MAX_DATA_BYTES >> 20);
}

Slab tile_slab(const ArrayTiling *tiling, size_t tile) {
    Slab slab = slab_of_all(&tiling->extent);
    for (size_t a = slab.extent.rank; a-- > 0;) {
        const size_t size = tiling->tile.sizes[a];
        const size_t tiles = parts_of(tiling->extent.sizes[a], size);
        slab.start[a] = tile % tiles * size;
        slab.extent.sizes[a] = least(size, tiling->extent.sizes[a] - slab.start[a]);
        tile /= tiles;
    }
    return slab;
}

bool tile_read(const ArrayTiling *tiling, const Slab *slab, ArraySource *source, SlabValues *values,
               Error *error) {
    Slab own = *slab;
    for (size_t i = 0; i < own.extent.rank; i++) {
        own.start[i] = slab->start[own_index(tiling, source, i)];
        own.extent.sizes[i] = slab->extent.sizes[own_index(tiling, source, i)];
    }
    if (!source->read(source, &own, values, error)) {
        return false;
    }
    if (source->is_reversed != tiling->is_reversed) {
        slab_values_turn(values, &own.extent);
    }
    return true;
}

size_t tile_place(const ArrayTiling *tiling, const Slab *slab, size_t i) {
    if (tiling->is_reversed) {
        return slab_offset(slab, &tiling->extent, i);
    }
    size_t place = 0;
    for (size_t a = slab->extent.rank; a-- > 0;) {
        place = place * tiling->extent.sizes[a] + slab->start[a] + i % slab->extent.sizes[a];
        i /= slab->extent.sizes[a];
    }
    return place;
}
