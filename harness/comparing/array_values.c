/* The values of two arrays of one shape, tile by tile, so that neither is held whole. */
#include "harness/base/helpers.h"
#include "harness/comparing/fields.h"
#include "harness/formats/array_tiles.h"

#include <math.h>
#include <stdlib.h>

/* What a tile had besides its tally. A long integer is one that a double cannot hold. */
typedef struct {
    char *problem; /* why it could not be read, or NULL */
    size_t fills;  /* that are in both */
    size_t long_integers;
    size_t long_misses;
    size_t first_miss;         /* the place of the first of those */
    long double missed[SIDES]; /* and the values there */
} TileNotes;

typedef struct {
    ArraySource *sources[SIDES];
    ArrayTiling tiling;
    TileNotes *notes;
} ArrayPair;

typedef struct {
    const ArrayPair *arrays;
    Slab slab;
    SlabValues sides[SIDES];
    char *problems[SIDES];
} Tile;

static void tile_free(Tile *tile) {
    for (size_t side = 0; side < SIDES; side++) {
        slab_values_free(&tile->sides[side]);
        free(tile->problems[side]);
    }
}

static void read_sides(void *context, size_t first, size_t end) {
    Tile *tile = context;
    for (size_t side = first; side < end; side++) {
        Error why;
        if (!tile_read(&tile->arrays->tiling, &tile->slab, tile->arrays->sources[side],
                       &tile->sides[side], &why)) {
            tile->problems[side] = copy_of(why.text);
        }
    }
}

static size_t place_in_tile(const void *context, size_t i) {
    const Tile *tile = context;
    return tile_place(&tile->arrays->tiling, &tile->slab, i);
}

/* A value that is only outside its valid range is still a number, and is compared. */
static bool is_fill(const SlabValues *side, size_t i) {
    return side->missing[i] & (isnan(side->values[i]) != 0);
}

/* A fill value matches only another. Returns how many are in both, which it sets to 0. */
static size_t clear_shared_fills(const SlabValues *result, const SlabValues *reference) {
    size_t fills = 0;
    if (result->missing == NULL || reference->missing == NULL) {
        return 0;
    }
    for (size_t i = 0; i < reference->count; i++) {
        if (is_fill(result, i) && is_fill(reference, i)) {
            result->values[i] = reference->values[i] = 0.0;
            fills++;
        }
    }
    return fills;
}

static int rest_at(const SlabValues *side, size_t i) {
    return side->rests != NULL ? side->rests[i] : 0;
}

/* Long integers are seeds, hashes or ids, and measure nothing, so they must be the same. Returns
 * measures that leave them out of the tally, or NULL if there are none. */
static double *judge_long_integers(const Tile *tile, TileNotes *notes) {
    const SlabValues *sides = tile->sides;
    if (sides[RESULT].rests == NULL && sides[REFERENCE].rests == NULL) {
        return NULL;
    }
    double *measures = NEW(double, sides[RESULT].count);
    for (size_t i = 0; i < sides[RESULT].count; i++) {
        const int rests[] = {rest_at(&sides[RESULT], i), rest_at(&sides[REFERENCE], i)};
        if (rests[RESULT] == 0 && rests[REFERENCE] == 0) {
            measures[i] = 1.0;
            continue;
        }
        notes->long_integers++;
        if (sides[RESULT].values[i] == sides[REFERENCE].values[i] &&
            rests[RESULT] == rests[REFERENCE]) {
            continue;
        }
        const size_t place = place_in_tile(tile, i);
        if (notes->long_misses++ == 0 || place < notes->first_miss) {
            notes->first_miss = place;
            for (size_t side = 0; side < SIDES; side++) {
                notes->missed[side] = (long double)sides[side].values[i] + rests[side];
            }
        }
    }
    return measures;
}

/* If the tile cannot be read, its tally will say so. */
static double peak_of_tile(void *context, size_t index) {
    const ArrayPair *arrays = context;
    AUTO(tile_free) Tile tile = {.arrays = arrays, .slab = tile_slab(&arrays->tiling, index)};
    read_sides(&tile, REFERENCE, REFERENCE + 1);
    if (tile.problems[REFERENCE] != NULL) {
        return NAN;
    }
    const SlabValues *reference = &tile.sides[REFERENCE];
    clear_shared_fills(reference, reference);
    for (size_t i = 0; reference->rests != NULL && i < reference->count; i++) {
        reference->values[i] = reference->rests[i] != 0 ? 0.0 : reference->values[i];
    }
    return block_peak(&(ValueBlock){.reference = reference->values, .count = reference->count});
}

static Tally tally_of_tile(void *context, size_t index, Tolerance tolerance) {
    enum { WORTH_A_THREAD = 4096 };
    const ArrayPair *arrays = context;
    TileNotes *notes = &arrays->notes[index];
    AUTO(tile_free) Tile tile = {.arrays = arrays, .slab = tile_slab(&arrays->tiling, index)};
    const size_t count = extent_count(&tile.slab.extent);
    const bool are_slow = arrays->sources[RESULT]->is_packed &&
                          arrays->sources[REFERENCE]->is_packed && count >= WORTH_A_THREAD;
    with_helpers(SIDES, are_slow ? 1 : SIDES, read_sides, &tile);
    const char *problem = tile.problems[tile.problems[REFERENCE] != NULL ? REFERENCE : RESULT];
    if (problem != NULL) {
        notes->problem = copy_of(problem);
        return EMPTY_TALLY;
    }
    notes->fills = clear_shared_fills(&tile.sides[RESULT], &tile.sides[REFERENCE]);
    AUTO_FREE double *measures = judge_long_integers(&tile, notes);
    const ValueBlock block = {.result = tile.sides[RESULT].values,
                              .reference = tile.sides[REFERENCE].values,
                              .measure = measures,
                              .count = count,
                              .index_of = place_in_tile,
                              .context = &tile};
    return block_tally(&block, tolerance);
}

/* Takes over the tiles' problems, and keeps the first. */
static TileNotes join_notes(const TileNotes *notes, size_t count) {
    TileNotes all = {0};
    for (const TileNotes *own = notes; own < notes + count; own++) {
        if (own->long_misses > 0 && (all.long_misses == 0 || own->first_miss < all.first_miss)) {
            all.first_miss = own->first_miss;
            memcpy(all.missed, own->missed, sizeof all.missed);
        }
        all.fills += own->fills;
        all.long_integers += own->long_integers;
        all.long_misses += own->long_misses;
        if (all.problem == NULL) {
            all.problem = own->problem;
        } else {
            free(own->problem);
        }
    }
    return all;
}

static void word_long_integers(const Pair *pair, const FieldPair *field, const TileNotes *notes,
                               AlignedField *aligned) {
    if (notes->long_misses > 0) {
        AUTO_FREE char *place = ARRAYS_KIND.place(pair, field, notes->first_miss);
        text_printf(&aligned->words,
                    "%s: result %.20Lg, reference %.20Lg; %zu of %zu integers beyond 2^53 differ, "
                    "and no tolerance applies to those",
                    place, notes->missed[RESULT], notes->missed[REFERENCE], notes->long_misses,
                    notes->long_integers);
        aligned->words_differ = true;
    } else if (notes->long_integers > 0) {
        text_printf(&aligned->words, "the integers beyond 2^53 are the same (%zu of %zu)",
                    notes->long_integers, aligned->sides[RESULT].parts->on->count);
    }
}

bool tally_arrays(Pair *pair, const FieldPair *field, Tolerance tolerance, AlignedField *aligned,
                  Tally *tally) {
    const NamedArray *result = field->sides[RESULT];
    const NamedArray *reference = field->sides[REFERENCE];
    AUTO(array_source_free) ArraySource *own = held_source_of(result);
    AUTO(array_source_free) ArraySource *other = held_source_of(reference);
    ArrayPair arrays = {.sources = {[RESULT] = own != NULL ? own : result->source,
                                    [REFERENCE] = other != NULL ? other : reference->source}};
    Error why;
    if (!tiling_for(arrays.sources, SIDES, BLOCK_VALUES, &arrays.tiling, &why)) {
        return pair_add_unreadable(pair, field->name, why.text);
    }
    arrays.notes = TAKE(&aligned->arena, TileNotes, arrays.tiling.count);
    const FieldBlocks blocks = {.count = arrays.tiling.count,
                                .per_thread = arrays.tiling.per_thread,
                                .peak = peak_of_tile,
                                .tally = tally_of_tile,
                                .context = &arrays};
    *tally = tally_blocks(&blocks, tolerance);
    const TileNotes notes = join_notes(arrays.notes, arrays.tiling.count);
    if (notes.problem != NULL) {
        return pair_add_unreadable(pair, field->name, arena_keep(&aligned->arena, notes.problem));
    }
    if (notes.fills == reference->array.count && notes.fills > 1) {
        return pair_fail(pair, field->name, "it has only fill values, in both");
    }
    if (notes.fills == reference->array.count) { /* as CF's grid_mapping, which has attributes */
        pair_remark(pair, "%s has no value in either file", field->name);
        return false;
    }
    word_long_integers(pair, field, &notes, aligned);
    return true;
}
