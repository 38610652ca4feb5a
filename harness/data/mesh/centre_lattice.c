#include "harness/data/mesh/centre_lattice.h"

#include "harness/base/helpers.h"
#include "harness/base/parallel.h"
#include "harness/data/mesh/position_table.h"

typedef struct {
    const Mesh *const *meshes;
    CentreLattice lattice;
    const uint32_t *partners;
    PositionTable table; /* the second mesh's first cell at each point */
    bool *crowded;       /* for each of those cells: a later one is at the same point */
    uint32_t *guesses;
} Guessing;

/* Its centre along an axis, in steps of the lattice. */
INLINED double steps_to(const Guessing *g, const Mesh *mesh, size_t cell, size_t axis) {
    return (mesh->centres[axis][cell] - g->meshes[0]->low[axis]) / g->lattice.step;
}

/* Of up to HASHES_AT_ONCE cells. Returns the cell after the last. */
VECTOR_LOOP size_t hash_centres(const Guessing *g, const Mesh *mesh, size_t first, size_t end,
                                uint64_t *hashes) {
    end = end - first > HASHES_AT_ONCE ? first + HASHES_AT_ONCE : end;
    for (size_t cell = first; cell < end; cell++) {
        double levels[3];
        for (size_t a = 0; a < 3; a++) {
            levels[a] = lattice_level(steps_to(g, mesh, cell, a));
        }
        hashes[cell - first] = hash_of_levels(levels);
        position_prefetch(&g->table, hashes[cell - first]);
    }
    return end;
}

static void fill_table(const Guessing *g, const bool *taken) {
    const Mesh *other = g->meshes[1];
    uint64_t hashes[HASHES_AT_ONCE];
    for (size_t cell = 0; cell < other->cell_count;) {
        const size_t end = hash_centres(g, other, cell, other->cell_count, hashes);
        for (uint64_t *hash = hashes; cell < end; cell++, hash++) {
            uint32_t *slot = taken[cell] ? NULL : position_slot(&g->table, hash);
            if (slot != NULL && *slot == 0) {
                position_set(&g->table, slot, *hash, cell);
            } else if (slot != NULL) {
                g->crowded[position_number(&g->table, slot)] = true;
            }
        }
    }
}

/* A partner is surely the nearest if it is alone in the lattice's box around the cell's centre, and
 * is nearer to that centre than the box's walls are. */
static bool is_nearest(const Guessing *g, size_t cell, size_t partner) {
    double squared = 0.0;
    double to_wall = 1.0;
    for (size_t a = 0; a < 3; a++) {
        const double steps = steps_to(g, g->meshes[0], cell, a);
        const double apart = steps_to(g, g->meshes[1], partner, a) - steps;
        const double inside = 0.5 - fabs(off_the_edges(steps) - lattice_level(steps) - 0.5);
        squared += apart * apart;
        to_wall = inside < to_wall ? inside : to_wall;
    }
    return !g->crowded[partner] && squared < to_wall * to_wall;
}

static void look_up(void *context, size_t first, size_t end) {
    const Guessing *g = context;
    uint64_t hashes[HASHES_AT_ONCE];
    for (size_t cell = first; cell < end;) {
        const size_t last = hash_centres(g, g->meshes[0], cell, end, hashes);
        for (uint64_t *hash = hashes; cell < last; cell++, hash++) {
            g->guesses[cell] = g->partners[cell] == UNPAIRED
                                   ? position_number(&g->table, position_slot(&g->table, hash))
                                   : UNPAIRED;
        }
    }
    for (size_t cell = first; g->lattice.only_nearest && cell < end; cell++) {
        if (g->guesses[cell] != UNPAIRED && !is_nearest(g, cell, g->guesses[cell])) {
            g->guesses[cell] = UNPAIRED;
        }
    }
}

uint32_t *guess_partners(const Mesh *const *meshes, CentreLattice lattice, const uint32_t *partners,
                         const bool *taken) {
    AUTO(arena_free) Arena arena = {0};
    const size_t count = meshes[0]->cell_count;
    Guessing g = {.meshes = meshes,
                  .lattice = lattice,
                  .partners = partners,
                  .table = position_table(&arena, count),
                  .crowded = TAKE(&arena, bool, count),
                  .guesses = NEW(uint32_t, count)};
    fill_table(&g, taken);
    with_helpers(count, CELLS_FOR_A_HELPER, look_up, &g);
    return g.guesses;
}
