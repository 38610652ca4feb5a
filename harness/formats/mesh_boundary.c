/* The cells of a lower dimension that a domain has, as pieces of a patch. */
#include "harness/formats/mesh_pieces.h"

static Selection cells_of_dimension(Arena *arena, const Piece *piece, size_t dimension) {
    Selection s = {.kept = {TAKE(arena, uint32_t, piece->selection.count[OF_CELLS]),
                            TAKE(arena, uint32_t, piece->node_count)}};
    AUTO_FREE bool *used = NEW(bool, piece->node_count);
    for (size_t k = 0; k < piece->selection.count[OF_CELLS]; k++) {
        const uint32_t cell = piece->selection.kept[OF_CELLS][k];
        if (shape_dimension(shape_of(piece->types[cell]).linear) != dimension) {
            continue;
        }
        s.kept[OF_CELLS][s.count[OF_CELLS]++] = cell;
        for (size_t m = piece->starts[cell]; m < piece->starts[cell + 1]; m++) {
            used[piece->members[m]] = true;
        }
    }
    for (uint32_t node = 0; node < piece->node_count; node++) {
        if (used[node]) {
            s.kept[OF_NODES][s.count[OF_NODES]++] = node;
        }
    }
    return s;
}

Pieces pieces_of_dimension(Arena *arena, const Pieces *domain, size_t dimension) {
    Pieces lower = {.items = TAKE(arena, Piece, domain->count), .role = MESH_PATCH};
    for (const Piece *p = domain->items; p < domain->items + domain->count; p++) {
        const Selection selection = cells_of_dimension(arena, p, dimension);
        if (selection.count[OF_CELLS] > 0) {
            lower.items[lower.count] = *p;
            lower.items[lower.count++].selection = selection;
        }
    }
    return lower;
}

Pieces pieces_with_array(Arena *arena, const Pieces *all, const PieceArray *array) {
    Pieces patch = {.items = TAKE(arena, Piece, all->count), .role = MESH_PATCH};
    for (const Piece *p = all->items; p < all->items + all->count; p++) {
        if (p->selection.count[OF_CELLS] > 0 && piece_array(p, array->name, array->part) != NULL) {
            patch.items[patch.count++] = *p;
        }
    }
    return patch;
}
