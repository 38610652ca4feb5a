/* The places of blocks, from their points. */
#include "harness/formats/blocks.h"

#include "harness/formats/mesh_pieces.h"

#include <math.h>
#include <stdlib.h>

/* Of a cell's width. It is far more than printing and a grid's stretching move an end, and far less
 * than the one cell by which blocks can overlap or be apart. */
static const double SLACK = 0.3;

/* NULL unless the points fill a lattice. A position may be NULL. */
static const Support *lattice_at(Arena *arena, const double *const *positions, size_t count,
                                 Points *points) {
    const double *zeros = TAKE(arena, double, count);
    const double *columns[3];
    for (size_t a = 0; a < 3; a++) {
        columns[a] = positions[a] != NULL ? positions[a] : zeros;
    }
    const Table rows = {.path = arena_printf(arena, "a piece"),
                        .rows = count,
                        .lines = TAKE(arena, uint32_t, count)};
    const bool arranged = points_arrange(arena, &rows, columns, 3, points, IGNORED_ERROR);
    return arranged && points->support->kind == LATTICE ? points->support : NULL;
}

/* A block ends at its outermost nodes, or half a cell beyond its outermost centres. */
static void add_block(BlockPlaces *blocks, const char *path, const Support *lattice,
                      bool of_nodes) {
    if (lattice == NULL) {
        blocks->has_others = true;
        return;
    }
    BlockPlace *block = APPEND(blocks->items, blocks->count);
    block->path = copy_of(path);
    for (size_t a = 0; a < 3; a++) {
        const double *at = lattice->coordinates[a];
        const size_t n = lattice->shape[a];
        block->ends[a][0] = of_nodes ? at[0] : lattice->bounds[a][0];
        block->ends[a][1] = of_nodes ? at[n - 1] : lattice->bounds[a][n];
        block->slack[a][0] = n > 1 ? SLACK * (at[1] - at[0]) : 0.0;
        block->slack[a][1] = n > 1 ? SLACK * (at[n - 1] - at[n - 2]) : 0.0;
    }
}

void blocks_add_table(BlockPlaces *blocks, const Table *table, const double *const *positions,
                      double *volumes) {
    for (size_t first = 0, end = 0; first < table->rows; first = end) {
        AUTO(arena_free) Arena arena = {0};
        const double *own[3];
        for (size_t a = 0; a < 3; a++) {
            own[a] = positions[a] != NULL ? positions[a] + first : NULL;
        }
        end = table_piece_end(table, first);
        Points points;
        const Support *lattice = lattice_at(&arena, own, end - first, &points);
        add_block(blocks, table_path_of(table, first), lattice, false);
        for (size_t i = 0; volumes != NULL && lattice != NULL && i < lattice->count; i++) {
            volumes[first + points.rows[i]] = lattice_cell_measure(lattice, i);
        }
    }
}

/* Ghost cells overlap by design, so only the nodes that stay are looked at. */
static void add_piece(BlockPlaces *blocks, const Piece *piece) {
    AUTO(arena_free) Arena arena = {0};
    const size_t count = piece->selection.count[OF_NODES];
    const double *positions[3];
    for (size_t a = 0; a < 3; a++) {
        double *along = TAKE(&arena, double, count);
        for (size_t i = 0; i < count; i++) {
            along[i] = piece->nodes[3 * selected(&piece->selection, OF_NODES, i) + a];
        }
        positions[a] = along;
    }
    Points points;
    add_block(blocks, piece->path,
              piece->is_structured ? lattice_at(&arena, positions, count, &points) : NULL, true);
}

void blocks_add_mesh(BlockPlaces *blocks, const DataFile *file) {
    const Pieces *domain = &file->builder->meshes[0];
    for (size_t i = 0; i < domain->count; i++) {
        const Piece *p = &domain->items[i];
        if (p->dimension == file->mesh->dimension && p->selection.count[OF_CELLS] > 0) {
            add_piece(blocks, p);
        }
    }
}

void blocks_adopt(BlockPlaces *blocks, BlockPlaces *other) {
    for (size_t i = 0; i < other->count; i++) {
        *APPEND(blocks->items, blocks->count) = other->items[i];
    }
    blocks->has_others = blocks->has_others || other->has_others;
    other->count = 0;
    block_places_free(other);
}

void block_places_free(BlockPlaces *blocks) {
    for (size_t i = 0; i < blocks->count; i++) {
        free(blocks->items[i].path);
    }
    free(blocks->items);
    *blocks = (BlockPlaces){0};
}
