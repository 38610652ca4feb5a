/* Finds cells that are turned inside out.
 *
 * The order of a cell's nodes does not settle that: finite element codes sort those of a simplex by
 * their numbers, and a left-handed block turns every cell. What does is that two cells which share
 * a face lie on opposite sides of it. Once each is turned to have a positive volume, they then go
 * round that face in opposite ways. */
#include "harness/base/helpers.h"
#include "harness/base/sorting.h"
#include "harness/data/mesh/shapes.h"

#include <stdlib.h>

/* A face, among those whose least site is the same. */
typedef struct {
    uint32_t next; /* the site after that one */
    uint32_t mix;  /* of all its sites */
    uint32_t cell;
} Side;

/* The faces are gone through twice: to count them and, once there are sides, to place them. */
typedef struct {
    const Mesh *mesh;
    size_t *ends;
    Side *sides;
} Sides;

static void add_side(const Sides *s, uint32_t least, Side side) {
    if (s->sides != NULL) {
        s->sides[s->ends[least]++] = side;
    } else {
        s->ends[least + 1]++;
    }
}

/* A face with a repeated site belongs to a collapsed cell, and is passed over. */
INLINED void add_face(const Sides *s, const uint32_t *sites, const uint32_t *ring, size_t count,
                      bool reversed, uint32_t cell) {
    uint64_t least = UINT64_MAX; /* the site, and then its place in the ring */
    uint32_t mix = 0;
    bool collapsed = false;
#pragma GCC unroll 4
    for (size_t i = 0; i < count; i++) {
        const uint64_t site = sites[ring[i]];
        collapsed |= site == sites[ring[i + 1 < count ? i + 1 : 0]];
        least = (site << 32 | i) < least ? site << 32 | i : least;
    }
    const size_t mixed = s->sides != NULL ? count : 0;
#pragma GCC unroll 4
    for (size_t i = 0; i < mixed; i++) {
        const uint64_t bits = (sites[ring[i]] + UINT64_C(1)) * UINT64_C(0x9e3779b97f4a7c15);
        mix += (uint32_t)((bits ^ bits >> 31) * bits >> 32);
    }
    const size_t after = (uint32_t)least + (reversed ? count - 1 : 1);
    if (!collapsed) {
        add_side(s, (uint32_t)(least >> 32),
                 (Side){sites[ring[after < count ? after : after - count]], mix, cell});
    }
}

static void add_solid(const Sides *s, uint32_t cell, bool reversed) {
    const Mesh *mesh = s->mesh;
    const CellType shape = cell_shape(mesh, cell);
    const uint32_t *sites = mesh->sites;
    uint32_t corners[MOST_CORNERS] = {0};
    Faces faces;
    if (shape == POLYHEDRON) {
        cell_faces(mesh, cell, &faces);
    } else {
        for (size_t i = least_corners(shape); i-- > 0;) {
            corners[i] = mesh->sites[cell_nodes(mesh, cell)[i]];
        }
        sites = corners;
        faces.items = shape_faces(shape, &faces.length);
    }
    for (size_t at = 0; at < faces.length; at += faces.items[at] + 1) {
        if (faces.items[at] == 4) {
            add_face(s, sites, &faces.items[at + 1], 4, reversed, cell);
        } else {
            add_face(s, sites, &faces.items[at + 1], faces.items[at], reversed, cell);
        }
    }
}

static void add_cell(const Sides *s, uint32_t cell, bool reversed) {
    const Mesh *mesh = s->mesh;
    if (mesh->dimension == 3) {
        add_solid(s, cell, reversed);
        return;
    }
    const uint32_t *nodes = cell_nodes(mesh, cell);
    const size_t corners = cell_corners(mesh, cell);
    for (size_t i = 0; mesh->dimension == 2 && i < corners; i++) {
        const uint32_t from = mesh->sites[nodes[i]];
        const uint32_t to = mesh->sites[nodes[i + 1 < corners ? i + 1 : 0]];
        if (from != to) {
            add_side(s, reversed ? to : from, (Side){reversed ? from : to, 0, cell});
        }
    }
    if (mesh->dimension == 1) {
        add_side(s, mesh->sites[nodes[0]], (Side){reversed, 0, cell});
        add_side(s, mesh->sites[nodes[corners - 1]], (Side){!reversed, 0, cell});
    }
}

static uint64_t face_key(const Side *side) {
    return (uint64_t)side->mix << 32 | side->next;
}

static int by_face(const void *a, const void *b) {
    return ORDER_OF(face_key(a), face_key(b));
}

static bool are_twins(const Mesh *mesh, size_t a, size_t b) {
    const uint32_t *nodes[] = {cell_nodes(mesh, a), cell_nodes(mesh, b)};
    bool same = cell_size(mesh, a) == cell_size(mesh, b);
    for (size_t i = 0; same && i < cell_size(mesh, a); i++) {
        same = false;
        for (size_t k = 0; !same && k < cell_size(mesh, b); k++) {
            same = mesh->sites[nodes[0][i]] == mesh->sites[nodes[1][(i + k) % cell_size(mesh, b)]];
        }
    }
    return same;
}

/* Each half of the cells has its own sides, so that two threads can list them. */
typedef struct {
    const signed char *turns;
    Sides halves[2];
    bool *suspect; /* for each node: two of its sides may be the same */
} Lists;

static void list_sides(void *context, size_t first, size_t end) {
    const Lists *lists = context;
    for (size_t half = first; half < end; half++) {
        const Sides s = lists->halves[half];
        const Mesh *mesh = s.mesh;
        for (size_t cell = half * mesh->cell_count / 2; cell < (half + 1) * mesh->cell_count / 2;
             cell++) {
            if (mesh->volumes[cell] > 0.0) {
                add_cell(&s, (uint32_t)cell, lists->turns[cell] < 0);
            }
        }
    }
}

/* Returns their number, and copies them if there is room. */
static size_t sides_at(const Lists *lists, size_t node, Side *sides, size_t room) {
    size_t count = 0;
    for (const Sides *s = lists->halves; s < lists->halves + 2; s++) {
        for (size_t i = node > 0 ? s->ends[node - 1] : 0; i < s->ends[node]; i++, count++) {
            if (count < room) {
                sides[count] = s->sides[i];
            }
        }
    }
    return count;
}

/* A node has few sides, and sorting them costs more than comparing each with each. */
static void find_suspects(void *context, size_t first, size_t end) {
    const Lists *lists = context;
    for (size_t node = first; node < end; node++) {
        Side sides[32];
        const size_t count = sides_at(lists, node, sides, COUNT(sides));
        bool repeats = count > COUNT(sides);
        for (size_t i = 0; !repeats && i < count; i++) {
            for (size_t k = 0; k < i; k++) {
                repeats |= face_key(&sides[i]) == face_key(&sides[k]);
            }
        }
        lists->suspect[node] = repeats;
    }
}

/* A cell that is there twice is only counted, since pieces may overlap with no mark of ghosts. */
static bool review_node(Mesh *mesh, const Lists *lists, size_t node, bool *repeated, Error *error) {
    const size_t count = sides_at(lists, node, NULL, 0);
    AUTO_FREE Side *sides = NEW(Side, count);
    sides_at(lists, node, sides, count);
    qsort(sides, count, sizeof *sides, by_face);
    for (size_t i = 1; i < count; i++) {
        const size_t a = sides[i - 1].cell;
        const size_t b = sides[i].cell;
        if (a == b || by_face(&sides[i - 1], &sides[i]) != 0) {
            continue;
        }
        if (!are_twins(mesh, a, b)) {
            return fail(error, "the %s and the %s overlap, so one of them is inverted",
                        cell_place(mesh, a).text, cell_place(mesh, b).text);
        }
        mesh->repeats += !repeated[a > b ? a : b];
        repeated[a > b ? a : b] = true;
    }
    return true;
}

static bool no_two_overlap(Mesh *mesh, const signed char *turns, Error *error) {
    AUTO(arena_free) Arena arena = {0};
    const size_t nodes = mesh->node_count;
    Lists lists = {
        turns,
        {{mesh, TAKE(&arena, size_t, nodes + 1)}, {mesh, TAKE(&arena, size_t, nodes + 1)}},
        TAKE(&arena, bool, nodes)};
    const size_t portion = mesh->cell_count > CELLS_FOR_A_HELPER ? 1 : 2;
    with_helpers(2, portion, list_sides, &lists);
    for (Sides *s = lists.halves; s < lists.halves + 2; s++) {
        for (size_t node = 0; node < nodes; node++) {
            s->ends[node + 1] += s->ends[node];
        }
        s->sides = arena_keep(&arena, resize(NULL, s->ends[nodes], sizeof *s->sides));
    }
    with_helpers(2, portion, list_sides, &lists);
    with_helpers(mesh->node_count, CELLS_FOR_A_HELPER, find_suspects, &lists);
    bool *repeated = TAKE(&arena, bool, mesh->cell_count);
    bool good = true;
    for (size_t node = 0; good && node < mesh->node_count; node++) {
        good = !lists.suspect[node] || review_node(mesh, &lists, node, repeated, error);
    }
    return good;
}

static bool has_sorted_nodes(const Mesh *mesh, size_t cell) {
    const uint32_t *nodes = cell_nodes(mesh, cell);
    return nodes[0] < nodes[1] && nodes[1] < nodes[2] && nodes[2] < nodes[3];
}

/* A cell that turns against nearly all others of its shape is inverted too, with or without a
 * neighbour to show it. Half of the tetrahedra that are sorted by numbers turn each way. */
static bool none_is_contrary(const Mesh *mesh, const signed char *turns, CellType shape,
                             Error *error) {
    size_t counts[2] = {0, 0};
    size_t examples[2] = {0, 0};
    bool sorted = shape == TETRAHEDRON;
    for (size_t cell = mesh->cell_count; cell-- > 0;) {
        if (cell_shape(mesh, cell) == shape && mesh->volumes[cell] > 0.0) {
            counts[turns[cell] < 0]++;
            examples[turns[cell] < 0] = cell;
            sorted = sorted && has_sorted_nodes(mesh, cell);
        }
    }
    const size_t fewer = counts[1] <= counts[0];
    const bool stray = counts[fewer] == 1 || 20 * counts[fewer] <= counts[1 - fewer];
    return counts[fewer] == 0 || sorted || !stray ||
           fail(error, "the %s is inverted: its nodes turn the other way from those of %zu others",
                cell_place(mesh, examples[fewer]).text, counts[1 - fewer]);
}

/* A curve or a surface that bends in space has no sides to tell apart. */
bool mesh_is_unfolded(Mesh *mesh, const signed char *turns, Error *error) {
    static const CellType SOLIDS[] = {TETRAHEDRON, HEXAHEDRON, WEDGE, PYRAMID};
    const size_t flat = (size_t)__builtin_popcount(mesh->idle & ~mesh->thin);
    bool good =
        mesh->dimension == 0 || mesh->dimension + flat < 3 || no_two_overlap(mesh, turns, error);
    for (size_t i = 0; good && mesh->dimension == 3 && i < COUNT(SOLIDS); i++) {
        good = none_is_contrary(mesh, turns, SOLIDS[i], error);
    }
    return good;
}
