/* Finds cells that are turned inside out.
 *
 * The order of a cell's nodes does not settle that: finite element codes sort those of a simplex by
 * their numbers, and a left-handed block turns every cell. What does is that two cells which share
 * a face lie on opposite sides of it. Once each is turned to have a positive volume, they then go
 * round that face in opposite ways.
 *
 * So no two sides may be the same. To show that quickly, a short hash of each is filed under its
 * least site. Only where two of those hashes are equal are the sides themselves compared. */
#include "harness/base/helpers.h"
#include "harness/base/sorting.h"
#include "harness/data/mesh/sides.h"

#include <stdlib.h>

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

/* Each half of the cells has its own places for hashes, so that two threads can file them. */
typedef struct {
    const Mesh *mesh;
    const signed char *turns;
    /* For each site, first the count of its sides, then the place for the next hash, and so at last
     * their end. Those of the second half follow those of the first. */
    uint32_t *places[2];
    uint32_t *hashes;
    bool *suspect; /* for each site: two of its sides may be the same */
} Filing;

static void count_sides(void *counts, const Sides *some) {
    for (size_t i = 0; i < some->count; i++) {
        ((uint32_t *)counts)[some->least[i]]++;
    }
}

typedef struct {
    uint32_t *places;
    uint32_t *hashes;
} Drawer;

VECTOR_LOOP void hash_sides(const Sides *some, uint32_t *hashes) {
#pragma omp simd
    for (size_t i = 0; i < some->count; i++) {
        const uint32_t bits = some->least[i] * UINT32_C(0x9e3779b1);
        hashes[i] = (bits ^ bits >> 15) + some->next[i] * UINT32_C(0x85ebca6b) + some->mix[i];
    }
}

/* The places are all found first, so that the stores need not wait for each other's memory. */
static void file_sides(void *context, const Sides *some) {
    const Drawer *drawer = context;
    uint32_t hashes[SIDES_AT_ONCE];
    uint32_t places[SIDES_AT_ONCE];
    hash_sides(some, hashes);
    for (size_t i = 0; i < some->count; i++) {
        places[i] = drawer->places[some->least[i]]++;
        __builtin_prefetch(&drawer->hashes[places[i]], 1);
    }
    for (size_t i = 0; i < some->count; i++) {
        drawer->hashes[places[i]] = hashes[i];
    }
}

/* The first pass counts the sides. The second, once there is room, files their hashes. */
static void go_through_sides(void *context, size_t first, size_t end) {
    const Filing *f = context;
    const size_t cells = f->mesh->cell_count;
    for (size_t half = first; half < end; half++) {
        Drawer drawer = {f->places[half], f->hashes};
        const SideListing counting = {f->mesh, f->turns, true, count_sides, drawer.places};
        const SideListing filing = {f->mesh, f->turns, false, file_sides, &drawer};
        list_sides(f->hashes == NULL ? &counting : &filing, half * cells / 2,
                   (half + 1) * cells / 2);
    }
}

/* Turns the counts into places, and returns their sum. */
static size_t allot_places(const Filing *f) {
    uint32_t sum = 0;
    for (size_t site = 0; site <= f->mesh->node_count; site++) {
        for (size_t half = 0; half < 2; half++) {
            const uint32_t count = f->places[half][site];
            f->places[half][site] = sum;
            sum += count;
        }
    }
    return sum;
}

/* Whether a hash recurs less than `reach` places later. It says so too if that is far to look. */
VECTOR_LOOP bool may_repeat(const uint32_t *hashes, size_t count, size_t reach) {
    enum { FAR = 256 };
    uint32_t repeats = reach > FAR;
    for (size_t apart = 1; repeats == 0 && apart < reach; apart++) {
#pragma omp simd reduction(| : repeats)
        for (size_t i = apart; i < count; i++) {
            repeats |= hashes[i] == hashes[i - apart];
        }
    }
    return repeats != 0;
}

/* For the sites from `first` up to `end`, at once. */
static bool may_have_repeats(const Filing *f, size_t first, size_t end) {
    const uint32_t *ends = f->places[1];
    const uint32_t start = first > 0 ? ends[first - 1] : 0;
    uint32_t most = ends[first] - start;
    for (size_t site = first + 1; site < end; site++) {
        most = ends[site] - ends[site - 1] > most ? ends[site] - ends[site - 1] : most;
    }
    return may_repeat(f->hashes + start, ends[end - 1] - start, most);
}

static void find_suspects(void *context, size_t first, size_t end) {
    enum { SITES_AT_ONCE = 128 };
    const Filing *f = context;
    for (; first < end; first += SITES_AT_ONCE) {
        const size_t last = end - first > SITES_AT_ONCE ? first + SITES_AT_ONCE : end;
        if (may_have_repeats(f, first, last)) {
            for (size_t site = first; site < last; site++) {
                f->suspect[site] = may_have_repeats(f, site, site + 1);
            }
        }
    }
}

/* Sets `suspect` for each site, and leaves one more entry false. */
static void screen_sides(const Mesh *mesh, const signed char *turns, bool *suspect) {
    AUTO(arena_free) Arena arena = {0};
    const size_t sites = mesh->node_count + 1;
    const size_t portion = mesh->cell_count > CELLS_FOR_A_HELPER ? 1 : 2;
    Filing f = {mesh, turns, {TAKE(&arena, uint32_t, sites), TAKE(&arena, uint32_t, sites)}};
    with_helpers(2, portion, go_through_sides, &f);
    f.hashes = TAKE_UNSET(&arena, uint32_t, allot_places(&f));
    with_helpers(2, portion, go_through_sides, &f);
    f.suspect = suspect;
    with_helpers(mesh->node_count, CELLS_FOR_A_HELPER, find_suspects, &f);
}

typedef struct {
    uint32_t least;
    uint32_t cell;
    uint64_t rest; /* the mix of its sites, and the next one */
} Side;

/* The sides at the sites that are suspect. */
typedef struct {
    const bool *suspect;
    Side *items;
    size_t count;
} Suspects;

static void keep_suspects(void *context, const Sides *some) {
    Suspects *s = context;
    for (size_t i = 0; i < some->count; i++) {
        if (s->suspect[some->least[i]]) {
            *APPEND(s->items, s->count) =
                (Side){some->least[i], some->cell[i], (uint64_t)some->mix[i] << 32 | some->next[i]};
        }
    }
}

static int by_side_and_cell(const void *a, const void *b) {
    const Side *one = a;
    const Side *other = b;
    if (one->least != other->least) {
        return ORDER_OF(one->least, other->least);
    }
    return one->rest != other->rest ? ORDER_OF(one->rest, other->rest)
                                    : ORDER_OF(one->cell, other->cell);
}

/* A cell that is there twice is only counted, since pieces may overlap with no mark of ghosts. */
static bool review_sides(Mesh *mesh, Side *sides, size_t count, Error *error) {
    AUTO_FREE bool *repeated = NEW(bool, mesh->cell_count);
    qsort(sides, count, sizeof *sides, by_side_and_cell);
    for (size_t i = 1; i < count; i++) {
        const size_t a = sides[i - 1].cell;
        const size_t b = sides[i].cell;
        if (a == b || sides[i - 1].least != sides[i].least || sides[i - 1].rest != sides[i].rest) {
            continue;
        }
        if (!are_twins(mesh, a, b)) {
            return fail(error, "the %s and the %s overlap, so one of them is inverted",
                        cell_place(mesh, a).text, cell_place(mesh, b).text);
        }
        mesh->repeats += !repeated[b];
        repeated[b] = true;
    }
    return true;
}

static bool no_two_overlap(Mesh *mesh, const signed char *turns, Error *error) {
    AUTO_FREE bool *suspect = NEW(bool, mesh->node_count + 1);
    screen_sides(mesh, turns, suspect);
    if (memchr(suspect, true, mesh->node_count) == NULL) {
        return true;
    }
    Suspects s = {suspect};
    list_sides(&(SideListing){mesh, turns, false, keep_suspects, &s}, 0, mesh->cell_count);
    AUTO_FREE Side *sides = s.items;
    return sides == NULL || review_sides(mesh, sides, s.count, error);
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

/* A curve or a surface that bends in space has no sides to tell apart. In a structured block with
 * no two nodes at one place, only neighbours share a side, and they go round it in opposite ways if
 * they turn alike. */
bool mesh_is_unfolded(Mesh *mesh, const signed char *turns, Error *error) {
    static const CellType SOLIDS[] = {TETRAHEDRON, HEXAHEDRON, WEDGE, PYRAMID};
    const size_t flat = (size_t)__builtin_popcount(mesh->idle & ~mesh->thin);
    const bool all_alike = memchr(turns, -turns[0], mesh->cell_count) == NULL;
    const bool has_sides = mesh->dimension > 0 && mesh->dimension + flat >= 3;
    const bool is_plain_block = mesh->is_one_block && !mesh->has_welded_nodes && all_alike;
    bool good = !has_sides || is_plain_block || no_two_overlap(mesh, turns, error);
    for (size_t i = 0; good && !all_alike && mesh->dimension == 3 && i < COUNT(SOLIDS); i++) {
        good = none_is_contrary(mesh, turns, SOLIDS[i], error);
    }
    return good;
}
