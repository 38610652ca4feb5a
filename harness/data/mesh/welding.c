/* Finds the nodes that are at one place, by rounding their positions to a fine lattice. */
#include "harness/base/parallel.h"
#include "harness/data/mesh/mesh.h"
#include "harness/data/mesh/position_table.h"

INLINED void levels_of(const double *position, const Vector *sizes, double *levels) {
    for (size_t a = 0; a < 3; a++) {
        levels[a] = lattice_level(position[a] / sizes->xyz[a] / NODE_ROUND_OFF);
    }
}

INLINED bool is_at(const double *position, const Vector *sizes, const double *levels) {
    double own[3];
    levels_of(position, sizes, own);
    return own[0] == levels[0] && own[1] == levels[1] && own[2] == levels[2];
}

/* Returns whether any of them is at the place of an earlier one. */
VECTOR_LOOP bool weld_some(const Mesh *mesh, Vector sizes, const PositionTable *table, size_t first,
                           size_t count, uint32_t *sites) {
    double levels[HASHES_AT_ONCE][3];
    uint64_t hashes[HASHES_AT_ONCE];
    bool any = false;
    for (size_t n = 0; n < count; n++) {
        levels_of(node_position(mesh, first + n), &sizes, levels[n]);
    }
    for (size_t n = 0; n < count; n++) {
        hashes[n] = hash_of_levels(levels[n]);
        position_prefetch(table, hashes[n]);
    }
    for (size_t n = 0; n < count; n++) {
        uint32_t *slot = position_slot(table, &hashes[n]);
        while (*slot != 0 &&
               !is_at(node_position(mesh, position_number(table, slot)), &sizes, levels[n])) {
            slot = position_slot(table, &hashes[n]);
        }
        any |= *slot != 0;
        if (*slot == 0) {
            position_set(table, slot, hashes[n], first + n);
        }
        sites[first + n] = position_number(table, slot);
    }
    return any;
}

bool weld_nodes(const Mesh *mesh, Vector sizes, uint32_t *sites) {
    AUTO(arena_free) Arena arena = {0};
    const PositionTable table = position_table(&arena, mesh->node_count);
    for (size_t a = 0; a < 3; a++) {
        sizes.xyz[a] = sizes.xyz[a] != 0.0 ? sizes.xyz[a] : 1.0; /* all are then at 0 */
    }
    bool any = false;
    for (size_t first = 0; first < mesh->node_count; first += HASHES_AT_ONCE) {
        const size_t left = mesh->node_count - first;
        any |= weld_some(mesh, sizes, &table, first, left < HASHES_AT_ONCE ? left : HASHES_AT_ONCE,
                         sites);
    }
    return any;
}
