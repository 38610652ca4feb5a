/* What the places at which an equation misses have in common. */
#include "harness/euler/audit/terms.h"

#include <stdint.h>
#include <stdio.h>

/* Of two that fit as well, the earlier is said. */
typedef enum {
    CLOSED,
    SOLID_CORNER,
    BESIDE_SOLID,
    LOW_WALL,
    HIGH_WALL,
    BOTH_WALLS,
    ANY_WALL,
    SEAM,
    ANY_SEAM,
    ONE_LAYER,
    FROM_INDEX,
    UP_TO_INDEX,
    TRAITS
} TraitKind;

typedef struct {
    TraitKind kind;
    size_t axis;
    size_t least; /* of the bad places' indices along that axis */
    size_t most;
} Trait;

/* The cell below, the cell itself or the cell above, for an offset of 0, 1 or 2. A wall stops it.
 */
static size_t step_along(const Grid *grid, size_t cell, size_t axis, size_t offset) {
    const size_t next = offset == 0 ? grid_below(grid, cell, axis) : grid_above(grid, cell, axis);
    const bool wraps = offset == 0 ? next >= cell : next <= cell;
    return offset == 1 || (wraps && grid->wall[axis]) ? cell : next;
}

/* Along how many axes the solid around a cell has an edge: 1 beside a flat side, and 2 or more at
 * a corner. */
static size_t solid_edges(const Grid *grid, size_t cell) {
    static const size_t STRIDES[] = {1, 3, 9};
    bool around[27];
    for (size_t n = 0; n < 27; n++) {
        size_t neighbour = cell;
        for (size_t a = 0; a < 3; a++) {
            neighbour = step_along(grid, neighbour, a, n / STRIDES[a] % 3);
        }
        around[n] = grid_is_solid(grid, neighbour);
    }
    size_t edges = 0;
    for (size_t a = 0; a < 3; a++) {
        bool varies = false;
        for (size_t n = 0; n < 27; n++) {
            varies = varies || (n / STRIDES[a] % 3 > 0 && around[n] != around[n - STRIDES[a]]);
        }
        edges += varies;
    }
    return edges;
}

static bool cell_has(const Grid *grid, const Trait *trait, size_t cell) {
    size_t at[3];
    split_index(grid->cells, cell, at);
    const size_t i = at[trait->axis];
    const bool wall = grid->wall[trait->axis];
    const bool at_an_end = i == 0 || i + 1 == grid->cells[trait->axis];
    bool any = false;
    switch (trait->kind) {
    case SOLID_CORNER:
    case BESIDE_SOLID:
        return grid->solid != NULL && solid_edges(grid, cell) > (trait->kind == SOLID_CORNER);
    case LOW_WALL:
        return wall && i == 0;
    case HIGH_WALL:
        return wall && i + 1 == grid->cells[trait->axis];
    case BOTH_WALLS:
    case SEAM:
        return wall == (trait->kind == BOTH_WALLS) && at_an_end;
    case ANY_WALL:
    case ANY_SEAM:
        for (size_t a = 0; a < grid->dimensions; a++) {
            any = any ||
                  cell_has(grid, &(Trait){trait->kind == ANY_WALL ? BOTH_WALLS : SEAM, a}, cell);
        }
        return any;
    case ONE_LAYER:
        return i == trait->least;
    case FROM_INDEX:
        return i >= trait->least;
    case UP_TO_INDEX:
        return i <= trait->most;
    case CLOSED:
    case TRAITS:
        break;
    }
    return grid_is_solid(grid, cell);
}

/* A face touches what either of its cells does. */
static bool place_has(const Breakdown *b, const Trait *trait, size_t place) {
    const size_t cell = place % b->grid->count;
    const size_t axis = place / b->grid->count;
    if (b->on_faces && trait->kind == CLOSED) {
        return !grid_is_open(b->grid, cell, axis);
    }
    return cell_has(b->grid, trait, cell) ||
           (b->on_faces && trait->kind < ONE_LAYER &&
            cell_has(b->grid, trait, grid_below(b->grid, cell, axis)));
}

static Place trait_words(const Breakdown *b, const Trait *trait) {
    static const char *const WORDS[] = {[CLOSED] = "inside a solid",
                                        [SOLID_CORNER] = "at a solid's corner",
                                        [BESIDE_SOLID] = "beside a solid",
                                        [LOW_WALL] = "beside the wall at low ",
                                        [HIGH_WALL] = "beside the wall at high ",
                                        [BOTH_WALLS] = "beside the walls of ",
                                        [ANY_WALL] = "beside the walls",
                                        [SEAM] = "at the periodic seam of ",
                                        [ANY_SEAM] = "at the periodic seams",
                                        [ONE_LAYER] = "at index ",
                                        [FROM_INDEX] = "from index ",
                                        [UP_TO_INDEX] = "up to index "};
    const char *lead = b->on_faces && trait->kind == CLOSED
                           ? "on the closed faces of a wall or a solid"
                           : WORDS[trait->kind];
    const char *axis = ends_with(lead, " ") ? AXIS_NAMES[trait->axis] : "";
    Place words;
    if (trait->kind >= ONE_LAYER) {
        snprintf(words.text, sizeof words.text, "%s%zu along %s", lead,
                 trait->kind == UP_TO_INDEX ? trait->most : trait->least, axis);
    } else {
        snprintf(words.text, sizeof words.text, "%s%s", lead, axis);
    }
    return words;
}

/* How many judged places have a trait, or SIZE_MAX if a bad one lacks it. */
static size_t count_having(const Breakdown *b, const Trait *trait) {
    size_t having = 0;
    for (size_t i = 0; i < b->count; i++) {
        if (b->bad[i] && !place_has(b, trait, i)) {
            return SIZE_MAX;
        }
    }
    for (size_t i = 0; i < b->count; i++) {
        having += b->judged[i] && place_has(b, trait, i);
    }
    return having;
}

static Trait trait_of(const Breakdown *b, TraitKind kind, size_t axis) {
    Trait trait = {kind, axis, SIZE_MAX, 0};
    for (size_t i = 0; kind >= ONE_LAYER && i < b->count; i++) {
        size_t at[3];
        split_index(b->grid->cells, i % b->grid->count, at);
        trait.least = b->bad[i] && at[axis] < trait.least ? at[axis] : trait.least;
        trait.most = b->bad[i] && at[axis] > trait.most ? at[axis] : trait.most;
    }
    return trait;
}

/* The narrowest trait that every bad place has. Any set lies in some range of indices, so a range
 * must be nearly full of them, and far narrower than a wall or a seam that they share. */
Shared places_shared(const Breakdown *b) {
    size_t bad = 0;
    size_t judged = 0;
    for (size_t i = 0; i < b->count; i++) {
        bad += b->bad[i];
        judged += b->judged[i];
    }
    Shared shared = {{"everywhere"}, .support = (double)bad};
    for (size_t a = 0; a < b->grid->dimensions; a++) {
        shared.support *= b->grid->cells[a] < 6 ? 0.25 : 1.0; /* there, all is beside an end */
    }
    if (2 * bad <= judged) {
        snprintf(shared.words.text, sizeof shared.words.text, "at %zu of %zu %s", bad, judged,
                 b->on_faces ? "faces" : "cells");
    }
    double narrowest = 0.7 * (double)judged;
    bool of_geometry = false;
    for (TraitKind kind = CLOSED; bad > 0 && kind < TRAITS; kind++) {
        for (size_t a = 0; a < b->grid->dimensions; a++) {
            const Trait trait = trait_of(b, kind, a);
            const double having = (double)count_having(b, &trait);
            const bool is_range = kind >= ONE_LAYER;
            if (having * (is_range && of_geometry ? 4.0 : 1.0) < narrowest &&
                (!is_range || (double)bad >= 0.7 * having)) {
                narrowest = having;
                of_geometry = !is_range;
                shared = (Shared){trait_words(b, &trait), true,
                                  (double)bad * fmin(4.0, (double)judged / having)};
            }
        }
    }
    return shared;
}
