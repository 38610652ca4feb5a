/* Whether blocks tile a box. Ends that meet are first given one number, so that the rest is exact.
 */
#include "harness/base/sorting.h"
#include "harness/data/model/grid.h"
#include "harness/formats/blocks.h"

#include <math.h>
#include <stdlib.h>

static bool spans(const BlockPlace *block, size_t axis) {
    return block->ends[axis][1] > block->ends[axis][0];
}

bool are_all_blocks(const BlockPlaces *blocks) {
    if (blocks->has_others || blocks->count == 0) {
        return false;
    }
    const BlockPlace *first = blocks->items;
    bool alike = spans(first, 0) || spans(first, 1) || spans(first, 2);
    for (const BlockPlace *block = first; block < first + blocks->count; block++) {
        for (size_t a = 0; a < 3; a++) {
            alike = alike && spans(block, a) == spans(first, a) &&
                    (spans(first, a) || block->ends[a][0] == first->ends[a][0]);
        }
    }
    return alike;
}

/* A block between numbered planes. Along an axis that it does not span, it is from 0 to 1. */
typedef struct {
    const BlockPlace *block;
    size_t planes[3][2];
} Tile;

typedef struct {
    Arena arena;
    Tile *tiles;
    size_t count;
    const double *planes[3]; /* the coordinate of each */
    size_t last_plane[3];
} Tiling;

static void tiling_free(Tiling *tiling) {
    arena_free(&tiling->arena);
}

typedef struct {
    double at;
    double slack;
    size_t *plane; /* where its number goes */
} End;

static int by_coordinate(const void *a, const void *b) {
    return ORDER_OF(((const End *)a)->at, ((const End *)b)->at);
}

static void number_planes(Tiling *t, size_t axis) {
    AUTO_FREE End *ends = NEW(End, 2 * t->count);
    for (size_t i = 0; i < 2 * t->count; i++) {
        Tile *tile = &t->tiles[i / 2];
        tile->planes[axis][i % 2] = i % 2;
        ends[i] = (End){tile->block->ends[axis][i % 2], tile->block->slack[axis][i % 2],
                        &tile->planes[axis][i % 2]};
    }
    t->last_plane[axis] = 1;
    if (!spans(t->tiles[0].block, axis)) {
        return;
    }
    qsort(ends, 2 * t->count, sizeof *ends, by_coordinate);
    double *planes = TAKE(&t->arena, double, 2 * t->count);
    size_t plane = 0;
    for (size_t i = 0; i < 2 * t->count; i++) {
        plane += i > 0 && ends[i].at - ends[i - 1].at > fmin(ends[i].slack, ends[i - 1].slack);
        planes[plane] = ends[i].at;
        *ends[i].plane = plane;
    }
    t->planes[axis] = planes;
    t->last_plane[axis] = plane;
}

static int by_low_x(const void *first, const void *second) {
    const Tile *a = first;
    const Tile *b = second;
    const int order = ORDER_OF(a->planes[0][0], b->planes[0][0]);
    return order != 0 ? order : ORDER_OF(a->block, b->block);
}

static bool overlap(const Tile *a, const Tile *b) {
    bool all = true;
    for (size_t axis = 0; axis < 3; axis++) {
        all = all && a->planes[axis][0] < b->planes[axis][1] &&
              b->planes[axis][0] < a->planes[axis][1];
    }
    return all;
}

static bool refuse_overlaps(Tiling *t, Error *error) {
    qsort(t->tiles, t->count, sizeof *t->tiles, by_low_x);
    const Tile *end = t->tiles + t->count;
    for (const Tile *a = t->tiles; a < end; a++) {
        for (const Tile *b = a + 1; b < end && b->planes[0][0] < a->planes[0][1]; b++) {
            if (overlap(a, b)) {
                return fail(error,
                            "the blocks in %s and %s overlap; each point must be in one block, so "
                            "write no ghost cells, and let the pattern match one kind of output",
                            a->block->path, b->block->path);
            }
        }
    }
    return true;
}

typedef struct {
    size_t planes[3];
    int sign;
} Corner;

static int by_planes(const void *first, const void *second) {
    const Corner *a = first;
    const Corner *b = second;
    int order = 0;
    for (size_t axis = 0; order == 0 && axis < 3; axis++) {
        order = ORDER_OF(a->planes[axis], b->planes[axis]);
    }
    return order;
}

static void put_corners(const Tile *tile, int sign, Corner *corners) {
    for (unsigned k = 0; k < 8; k++) {
        corners[k].sign = __builtin_parity(k) ? -sign : sign;
        for (size_t a = 0; a < 3; a++) {
            corners[k].planes[a] = tile->planes[a][k >> a & 1U];
        }
    }
}

static bool refuse_gap_at(const Tiling *t, const Corner *corner, Error *error) {
    AUTO(text_free) Text place = {0};
    for (size_t a = 0; a < 3; a++) {
        if (t->planes[a] != NULL) {
            text_join(&place, ", ",
                      phrase("%s = %.4g", AXIS_NAMES[a], t->planes[a][corner->planes[a]]).text);
        }
    }
    return fail(error,
                "a block is missing: no block covers the space that starts at %s; if the domain "
                "is no box, give domain.volume",
                text_string(&place));
}

/* Give each corner of a box a sign that alternates along its edges. Tiles fill the whole box just
 * if their signs add up to its own at every point, and the first point where they do not is the low
 * corner of a gap. */
static bool refuse_gaps(const Tiling *t, Error *error) {
    const size_t count = 8 * (t->count + 1);
    AUTO_FREE Corner *corners = NEW(Corner, count);
    const Tile whole = {
        .planes = {{0, t->last_plane[0]}, {0, t->last_plane[1]}, {0, t->last_plane[2]}}};
    put_corners(&whole, -1, corners);
    for (size_t i = 0; i < t->count; i++) {
        put_corners(&t->tiles[i], 1, corners + 8 * (i + 1));
    }
    qsort(corners, count, sizeof *corners, by_planes);
    int sum = 0;
    for (size_t i = 0; i < count; i++) {
        sum += corners[i].sign;
        if (sum != 0 && (i + 1 == count || by_planes(&corners[i], &corners[i + 1]) != 0)) {
            return refuse_gap_at(t, &corners[i], error);
        }
    }
    return true;
}

bool blocks_fit_together(const BlockPlaces *blocks, bool may_leave_gaps, Error *error) {
    if (!are_all_blocks(blocks)) {
        return true;
    }
    AUTO(tiling_free) Tiling t = {.count = blocks->count};
    t.tiles = TAKE(&t.arena, Tile, t.count);
    for (size_t i = 0; i < t.count; i++) {
        t.tiles[i].block = &blocks->items[i];
    }
    for (size_t a = 0; a < 3; a++) {
        number_planes(&t, a);
    }
    return refuse_overlaps(&t, error) && (may_leave_gaps || refuse_gaps(&t, error));
}

static End outermost(const BlockPlaces *blocks, size_t axis, size_t side) {
    const BlockPlace *best = blocks->items;
    for (const BlockPlace *block = best; block < blocks->items + blocks->count; block++) {
        const double beyond = block->ends[axis][side] - best->ends[axis][side];
        best = (side == 0 ? beyond < 0.0 : beyond > 0.0) ? block : best;
    }
    return (End){.at = best->ends[axis][side], .slack = best->slack[axis][side]};
}

bool blocks_reach_as_far(const BlockPlaces *blocks, const BlockPlaces *other) {
    bool same = are_all_blocks(blocks) && are_all_blocks(other);
    for (size_t i = 0; same && i < 6; i++) {
        const End own = outermost(blocks, i / 2, i % 2);
        const End theirs = outermost(other, i / 2, i % 2);
        same = fabs(own.at - theirs.at) <= fmin(own.slack, theirs.slack);
    }
    return same;
}
