/* Joins the cells and nodes that are selected in each piece into one mesh. */
#include "harness/formats/mesh_pieces.h"

#include <string.h>

static Levels levels_of(const Pieces *pieces) {
    Levels levels = {0};
    for (const Piece *p = pieces->items; p < pieces->items + pieces->count; p++) {
        if (!p->has_level || p->level + 1 < levels.count) {
            return (Levels){0};
        }
        levels.count = p->level + 1;
        levels.cells[p->level] += p->selection.count[OF_CELLS];
    }
    return levels;
}

static const size_t *ends_of(Arena *arena, const Pieces *pieces) {
    size_t *ends = TAKE(arena, size_t, pieces->count);
    for (size_t i = 0, cell = 0; i < pieces->count; i++) {
        ends[i] = cell += pieces->items[i].selection.count[OF_CELLS];
    }
    return ends;
}

/* NULL if no piece has any. */
static const double *fractions_of(Arena *arena, const Pieces *pieces, size_t cell_count) {
    bool any = false;
    for (const Piece *p = pieces->items; p < pieces->items + pieces->count; p++) {
        any = any || p->fractions != NULL;
    }
    double *fractions = any ? TAKE(arena, double, cell_count) : NULL;
    size_t cell = 0;
    for (const Piece *p = pieces->items; any && p < pieces->items + pieces->count; p++) {
        const uint32_t *kept = p->selection.kept[OF_CELLS];
        for (size_t k = 0; k < p->selection.count[OF_CELLS]; k++) {
            fractions[cell++] = p->fractions != NULL ? p->fractions[kept[k]] : 1.0;
        }
    }
    return fractions;
}

Mesh *join_cells(Arena *arena, const Pieces *pieces) {
    Piece all = {0};
    for (const Piece *p = pieces->items; p < pieces->items + pieces->count; p++) {
        all.node_count += p->selection.count[OF_NODES];
        all.cell_count += p->selection.count[OF_CELLS];
        all.member_count += p->member_count;
        all.face_length += p->face_length;
    }
    all.nodes = TAKE(arena, double, 3 * all.node_count);
    all.types = TAKE(arena, unsigned char, all.cell_count);
    all.starts = TAKE(arena, size_t, all.cell_count + 1);
    all.members = TAKE(arena, uint32_t, all.member_count);
    all.face_starts = all.face_length > 0 ? TAKE(arena, size_t, all.cell_count + 1) : NULL;
    all.faces = TAKE(arena, uint32_t, all.face_length);
    size_t node = 0;
    for (size_t i = 0, cell = 0, member = 0, face = 0; i < pieces->count; i++) {
        const Piece *p = &pieces->items[i];
        const Selection *s = &p->selection;
        AUTO_FREE uint32_t *numbers = NEW(uint32_t, p->node_count);
        for (size_t k = 0; k < s->count[OF_NODES]; k++) {
            const size_t own = s->kept[OF_NODES][k];
            memcpy(all.nodes + 3 * node, p->nodes + 3 * own, 3 * sizeof(double));
            numbers[own] = (uint32_t)node++;
        }
        for (size_t k = 0; k < s->count[OF_CELLS]; k++) {
            const size_t own = s->kept[OF_CELLS][k];
            for (size_t m = p->starts[own]; m < p->starts[own + 1]; m++) {
                all.members[member++] = numbers[p->members[m]];
            }
            for (size_t f = p->face_starts[own], next = f; f < p->face_starts[own + 1]; f++) {
                all.faces[face++] = f == next ? p->faces[f] : numbers[p->faces[f]];
                next += f == next ? p->faces[f] + 1 : 0;
            }
            all.types[cell++] = p->types[own];
            all.starts[cell] = member;
            if (all.face_starts != NULL) {
                all.face_starts[cell] = face;
            }
        }
    }
    const Mesh mesh = {.node_count = all.node_count,
                       .cell_count = all.cell_count,
                       .nodes = all.nodes,
                       .types = all.types,
                       .starts = all.starts,
                       .members = all.members,
                       .face_starts = all.face_starts,
                       .faces = all.faces,
                       .role = pieces->role,
                       .levels = levels_of(pieces),
                       .piece_count = pieces->count,
                       .piece_ends = ends_of(arena, pieces),
                       .fractions = fractions_of(arena, pieces, all.cell_count),
                       .coordinates = pieces->coordinates,
                       .node_precision = pieces->node_precision};
    return COPY_IN(arena, &mesh, 1);
}
