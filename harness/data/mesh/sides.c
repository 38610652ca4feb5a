#include "harness/data/mesh/sides.h"

#include "harness/base/parallel.h"

enum { LANES = 16 }; /* sites in the widest vector */

/* Returns the place of the next side, once there is room for so many. */
static size_t make_room(const SideListing *listing, Sides *sides, size_t count) {
    if (sides->count + count > SIDES_AT_ONCE) {
        listing->take(listing->context, sides);
        sides->count = 0;
    }
    return sides->count;
}

typedef struct {
    uint32_t least;
    uint32_t next;
    uint32_t mix;
} Key;

/* The face's sites are sites[stride * ring[i]]. If it has collapsed, its least is `none`. */
INLINED Key key_of_face(const uint32_t *sites, size_t stride, const uint32_t *ring, size_t count,
                        bool reversed, uint32_t none, bool only_least) {
    uint32_t least = UINT32_MAX;
    uint32_t next = 0;
    uint32_t mix = 0;
    uint32_t repeats = 0;
#pragma GCC unroll 4
    for (size_t i = 0; i < count; i++) {
        const uint32_t site = sites[stride * ring[i]];
        const uint32_t after = sites[stride * ring[i + 1 < count ? i + 1 : 0]];
        const uint32_t before = sites[stride * ring[i > 0 ? i - 1 : count - 1]];
        const uint32_t following = reversed ? before : after;
        const uint64_t bits = (site + UINT64_C(1)) * UINT64_C(0x9e3779b97f4a7c15);
        repeats |= site == after;
        next = site < least ? following : next;
        least = site < least ? site : least;
        mix += (uint32_t)((bits ^ bits >> 31) * bits >> 32);
    }
    return (Key){repeats != 0 ? none : least, only_least ? 0 : next, only_least ? 0 : mix};
}

/* Solids of one shape, side by side. */
typedef struct {
    uint32_t sites[MOST_CORNERS * CELLS_AT_ONCE]; /* those of one corner are together */
    int32_t turns[CELLS_AT_ONCE];                 /* 0 for one with no volume */
    uint32_t first;
    uint32_t none;
    size_t width; /* their count, rounded up to whole vectors */
} Solids;

INLINED void add_face_of_one(Sides *sides, size_t at, const Solids *s, size_t n,
                             const uint32_t *ring, size_t count, bool only_least) {
    const uint32_t none = s->none;
    const Key key =
        key_of_face(s->sites + n, CELLS_AT_ONCE, ring, count, s->turns[n] < 0, none, only_least);
    sides->least[at + n] = s->turns[n] != 0 ? key.least : none;
    if (!only_least) {
        sides->next[at + n] = key.next;
        sides->mix[at + n] = key.mix;
        sides->cell[at + n] = s->first + (uint32_t)n;
    }
}

INLINED void add_face_of_each(Sides *sides, const Solids *s, const uint32_t *face, size_t count,
                              bool only_least) {
    const uint32_t ring[] = {face[0], face[1], face[2], face[count - 1]};
    const size_t at = sides->count;
#pragma omp simd
    for (size_t n = 0; n < s->width; n++) {
        add_face_of_one(sides, at, s, n, ring, count, only_least);
    }
}

VECTOR_LOOP void add_solids(const SideListing *listing, Sides *sides, size_t first, size_t count) {
    const Mesh *mesh = listing->mesh;
    const LinearShape *shape = &LINEAR_SHAPES[cell_shape(mesh, first)];
    Solids s;
    s.first = (uint32_t)first;
    s.none = (uint32_t)mesh->node_count;
    s.width = (count + LANES - 1) / LANES * LANES;
    for (size_t n = 0; n < s.width; n++) {
        const size_t cell = first + (n < count ? n : 0); /* spare lanes repeat the first */
        const uint32_t *nodes = cell_nodes(mesh, cell);
#pragma GCC unroll 8
        for (size_t i = 0; i < MOST_CORNERS; i++) {
            if (i < shape->corners) {
                s.sites[i * CELLS_AT_ONCE + n] =
                    mesh->has_welded_nodes ? mesh->sites[nodes[i]] : nodes[i];
            }
        }
        s.turns[n] = mesh->volumes[cell] > 0.0 ? listing->turns[cell] : 0;
    }
    for (size_t at = 0; at < shape->length; at += shape->faces[at] + 1) {
        const uint32_t *face = &shape->faces[at + 1];
        make_room(listing, sides, s.width);
        if (shape->faces[at] == 4 && listing->wants_only_least) {
            add_face_of_each(sides, &s, face, 4, true);
        } else if (shape->faces[at] == 4) {
            add_face_of_each(sides, &s, face, 4, false);
        } else if (listing->wants_only_least) {
            add_face_of_each(sides, &s, face, 3, true);
        } else {
            add_face_of_each(sides, &s, face, 3, false);
        }
        sides->count += count;
    }
}

INLINED void add_side(const SideListing *listing, Sides *sides, Key key, size_t cell) {
    const size_t at = make_room(listing, sides, 1);
    sides->least[at] = key.least;
    sides->next[at] = key.next;
    sides->mix[at] = key.mix;
    sides->cell[at] = (uint32_t)cell;
    sides->count++;
}

/* For any cell but a solid with a fixed shape. */
static void add_cell(const SideListing *listing, Sides *sides, size_t cell) {
    const Mesh *mesh = listing->mesh;
    const bool reversed = listing->turns[cell] < 0;
    const uint32_t none = (uint32_t)mesh->node_count;
    const uint32_t *nodes = cell_nodes(mesh, cell);
    const size_t corners = cell_corners(mesh, cell);
    if (mesh->dimension == 3) {
        Faces faces;
        cell_faces(mesh, cell, &faces);
        for (size_t at = 0; at < faces.length; at += faces.items[at] + 1) {
            const uint32_t *ring = &faces.items[at + 1];
            const size_t count = faces.items[at];
            const Key key = listing->wants_only_least
                                ? key_of_face(mesh->sites, 1, ring, count, reversed, none, true)
                                : key_of_face(mesh->sites, 1, ring, count, reversed, none, false);
            add_side(listing, sides, key, cell);
        }
    }
    for (size_t i = 0; mesh->dimension == 2 && i < corners; i++) {
        const uint32_t from = mesh->sites[nodes[i]];
        const uint32_t to = mesh->sites[nodes[i + 1 < corners ? i + 1 : 0]];
        if (from != to) {
            add_side(listing, sides, reversed ? (Key){to, from} : (Key){from, to}, cell);
        }
    }
    if (mesh->dimension == 1) {
        add_side(listing, sides, (Key){mesh->sites[nodes[0]], reversed}, cell);
        add_side(listing, sides, (Key){mesh->sites[nodes[corners - 1]], !reversed}, cell);
    }
}

void list_sides(const SideListing *listing, size_t first, size_t end) {
    const Mesh *mesh = listing->mesh;
    Sides sides;
    sides.count = 0;
    for (size_t count = 0; first < end; first += count) {
        count = cells_alike(mesh, first, end);
        if (LINEAR_SHAPES[cell_shape(mesh, first)].length > 0) {
            add_solids(listing, &sides, first, count);
            continue;
        }
        for (size_t cell = first; cell < first + count; cell++) {
            if (mesh->volumes[cell] > 0.0) {
                add_cell(listing, &sides, cell);
            }
        }
    }
    listing->take(listing->context, &sides);
}
