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
        for (size_t k = 0; k < p->selection.count[OF_CELLS]; k++) {
            fractions[cell++] =
                p->fractions != NULL ? p->fractions[selected(&p->selection, OF_CELLS, k)] : 1.0;
        }
    }
    return fractions;
}

/* `all` has the nodes and cells that the pieces come to. */
static Mesh *mesh_of(Arena *arena, const Pieces *pieces, const Piece *all) {
    const Mesh mesh = {.node_count = all->node_count,
                       .cell_count = all->cell_count,
                       .nodes = all->nodes,
                       .types = all->types,
                       .starts = all->starts,
                       .members = all->members,
                       .face_starts = all->face_starts,
                       .faces = all->faces,
                       .role = pieces->role,
                       .levels = levels_of(pieces),
                       .piece_count = pieces->count,
                       .piece_ends = ends_of(arena, pieces),
                       .fractions = fractions_of(arena, pieces, all->cell_count),
                       .coordinates = pieces->coordinates,
                       .node_precision = pieces->node_precision,
                       .is_one_block = pieces->count == 1 && pieces->items[0].is_structured};
    return COPY_IN(arena, &mesh, 1);
}

/* Returns the new number of each node that stays. The caller frees the list. */
static uint32_t *append_nodes(Piece *all, double *nodes, const Piece *p) {
    uint32_t *numbers = NEW(uint32_t, p->node_count);
    for (size_t k = 0; k < p->selection.count[OF_NODES]; k++) {
        const size_t own = selected(&p->selection, OF_NODES, k);
        memcpy(nodes + 3 * all->node_count, p->nodes + 3 * own, 3 * sizeof(double));
        numbers[own] = (uint32_t)all->node_count++;
    }
    return numbers;
}

static void append_faces(Piece *all, const Piece *p, size_t cell, const uint32_t *numbers) {
    for (size_t at = p->face_starts[cell]; at < p->face_starts[cell + 1]; at += p->faces[at] + 1) {
        all->faces[all->face_length++] = p->faces[at];
        for (size_t i = 1; i <= p->faces[at]; i++) {
            all->faces[all->face_length++] = numbers[p->faces[at + i]];
        }
    }
}

/* The piece's cells from `first` up to `end`. */
static void append_cells(Piece *all, const Piece *p, size_t first, size_t end,
                         const uint32_t *numbers) {
    const size_t start = p->starts[first];
    const size_t members = p->starts[end] - start;
    for (size_t i = 0; i < members; i++) {
        all->members[all->member_count + i] = numbers[p->members[start + i]];
    }
    memcpy(all->types + all->cell_count, p->types + first, end - first);
    for (size_t cell = first; cell < end; cell++) {
        all->starts[++all->cell_count] = all->member_count + p->starts[cell + 1] - start;
        if (all->face_starts != NULL) {
            if (p->face_starts != NULL) {
                append_faces(all, p, cell, numbers);
            }
            all->face_starts[all->cell_count] = all->face_length;
        }
    }
    all->member_count += members;
}

Mesh *join_cells(Arena *arena, const Pieces *pieces) {
    Piece most = {0};
    for (const Piece *p = pieces->items; p < pieces->items + pieces->count; p++) {
        most.node_count += p->selection.count[OF_NODES];
        most.cell_count += p->selection.count[OF_CELLS];
        most.member_count += p->member_count;
        most.face_length += p->face_length;
    }
    double *nodes = TAKE_UNSET(arena, double, 3 * most.node_count);
    Piece all = {.nodes = nodes,
                 .types = TAKE(arena, unsigned char, most.cell_count),
                 .starts = TAKE(arena, size_t, most.cell_count + 1),
                 .members = TAKE_UNSET(arena, uint32_t, most.member_count),
                 .face_starts =
                     most.face_length > 0 ? TAKE(arena, size_t, most.cell_count + 1) : NULL,
                 .faces = TAKE_UNSET(arena, uint32_t, most.face_length)};
    for (const Piece *p = pieces->items; p < pieces->items + pieces->count; p++) {
        AUTO_FREE uint32_t *numbers = append_nodes(&all, nodes, p);
        const Selection *s = &p->selection;
        const size_t at_once = s->kept[OF_CELLS] == NULL ? p->cell_count : 1;
        for (size_t k = 0; k < s->count[OF_CELLS]; k += at_once) {
            const size_t first = selected(s, OF_CELLS, k);
            append_cells(&all, p, first, first + at_once, numbers);
        }
    }
    return mesh_of(arena, pieces, &all);
}

Mesh *take_cells(Arena *arena, Pieces *pieces) {
    Piece *only = pieces->items;
    if (pieces->count != 1 || only->selection.kept[OF_CELLS] != NULL ||
        only->selection.kept[OF_NODES] != NULL) {
        return join_cells(arena, pieces);
    }
    only->is_mesh = true;
    piece_pass_cells(only, arena);
    arena_adopt(arena, &only->memory);
    return mesh_of(arena, pieces, only);
}
