/* Which cells and nodes of a piece belong to the domain or to a patch. The rest are ghosts, and
 * nodes that no cell has. No check sees those, but `compare` judges their values, as those of
 * clouds of points. */
#include "harness/base/size_limits.h"
#include "harness/formats/mesh_pieces.h"

#include <string.h>

static const char GHOST_TYPE[] = "vtkGhostType";
static const char GHOST_LEVELS[] = "vtkGhostLevels";

/* VTK's flags: a cell that another piece has too, that is refined or hidden, and a hidden node. */
enum { GHOST_CELL = 1 | 8 | 32, HIDDEN_NODE = 2 };

enum { ANY_DIMENSION = 4 };

bool marks_ghosts(const char *array_name) {
    return same_text(array_name, GHOST_TYPE) || same_text(array_name, GHOST_LEVELS);
}

static bool has_flag(const PieceValues *flags, size_t index, unsigned bits) {
    const double value = flags != NULL ? flags->values[index] : 0.0;
    return value >= 1.0 && value < 256.0 && ((unsigned)value & bits) != 0;
}

/* Keeps the cells or nodes that are marked. */
static void select_marked(Arena *arena, const bool *marks, size_t count, MeshPart part,
                          Selection *s) {
    if (memchr(marks, false, count) == NULL) {
        s->count[part] = count;
        return;
    }
    s->kept[part] = TAKE(arena, uint32_t, count);
    for (size_t i = 0; i < count; i++) {
        if (marks[i]) {
            s->kept[part][s->count[part]++] = (uint32_t)i;
        }
    }
}

static void select_cells(Arena *arena, const Piece *p, size_t dimension, Selection *s) {
    const PieceValues *of_cells = piece_array(p, GHOST_TYPE, OF_CELLS);
    const PieceValues *of_nodes = piece_array(p, GHOST_TYPE, OF_NODES);
    const PieceValues *levels = piece_array(p, GHOST_LEVELS, OF_CELLS);
    if (dimension == ANY_DIMENSION && of_cells == NULL && of_nodes == NULL && levels == NULL) {
        s->count[OF_CELLS] = p->cell_count;
        return;
    }
    AUTO_FREE bool *stays = NEW(bool, p->cell_count);
    for (size_t cell = 0; cell < p->cell_count; cell++) {
        bool ghost = has_flag(of_cells, cell, GHOST_CELL) || has_flag(levels, cell, ~0U);
        for (size_t i = p->starts[cell]; of_nodes != NULL && i < p->starts[cell + 1]; i++) {
            ghost = ghost || has_flag(of_nodes, p->members[i], HIDDEN_NODE);
        }
        stays[cell] = !ghost && (dimension == ANY_DIMENSION ||
                                 shape_dimension(shape_of(p->types[cell]).linear) == dimension);
    }
    select_marked(arena, stays, p->cell_count, OF_CELLS, s);
}

static void mark_nodes(const uint32_t *nodes, size_t count, bool *marks) {
#pragma GCC unroll 8
    for (size_t i = 0; i < count; i++) {
        marks[nodes[i]] = true;
    }
}

/* The cells of that dimension that are no ghosts, and the nodes that they have. */
static Selection piece_selection(Arena *arena, const Piece *p, size_t dimension) {
    Selection s = {0};
    select_cells(arena, p, dimension, &s);
    AUTO_FREE bool *used = NEW(bool, p->node_count);
    if (s.kept[OF_CELLS] == NULL) {
        mark_nodes(p->members, p->member_count, used);
    }
    for (size_t k = 0; s.kept[OF_CELLS] != NULL && k < s.count[OF_CELLS]; k++) {
        const size_t *start = &p->starts[s.kept[OF_CELLS][k]];
        mark_nodes(p->members + start[0], start[1] - start[0], used);
    }
    select_marked(arena, used, p->node_count, OF_NODES, &s);
    return s;
}

bool select_in_pieces(DataFile *file, size_t mesh, Error *error) {
    Pieces *pieces = &file->builder->meshes[mesh];
    const size_t count = pieces->count;
    bool is_cloud = true;
    size_t nodes = 0;
    size_t members = 0;
    for (size_t i = 0; i < count; i++) {
        is_cloud = is_cloud && pieces->items[i].cell_count == 0;
        nodes += pieces->items[i].node_count;
        members += pieces->items[i].member_count;
    }
    bool good = (nodes <= MAX_POINTS && members <= MAX_POINTS) ||
                fail(error, "%s: its nodes, or the corners of its cells, are over the limit of %d",
                     file->path, MAX_POINTS);
    file->builder->current = mesh;
    for (size_t i = 0; good && i < count; i++) {
        pieces->count = i + 1; /* cells go to the last piece */
        good = !is_cloud || piece_add_vertices(file, error);
        pieces->items[i].selection =
            piece_selection(&file->builder->arena, &pieces->items[i], ANY_DIMENSION);
    }
    pieces->count = count;
    builder_turn_to_domain(file);
    return good;
}

bool has_node_arrays(const Pieces *pieces) {
    for (const Piece *p = pieces->items; p < pieces->items + pieces->count; p++) {
        for (size_t a = 0; a < p->array_count; a++) {
            if (p->arrays[a].part == OF_NODES) {
                return true;
            }
        }
    }
    return false;
}

Pieces pieces_of_dimension(Arena *arena, const Pieces *domain, size_t dimension) {
    Pieces lower = {.items = TAKE(arena, Piece, domain->count), .role = MESH_PATCH};
    for (const Piece *p = domain->items; p < domain->items + domain->count; p++) {
        const Selection selection = piece_selection(arena, p, dimension);
        if (selection.count[OF_CELLS] > 0) {
            lower.items[lower.count] = *p;
            lower.items[lower.count++].selection = selection;
        }
    }
    return lower;
}

Pieces pieces_with_array(Arena *arena, const Pieces *all, const PieceValues *array) {
    Pieces patch = {.items = TAKE(arena, Piece, all->count), .role = MESH_PATCH};
    for (const Piece *p = all->items; p < all->items + all->count; p++) {
        if (p->selection.count[OF_CELLS] > 0 && piece_array(p, array->name, array->part) != NULL) {
            patch.items[patch.count++] = *p;
        }
    }
    return patch;
}

/* Some cells or nodes of a piece, and the annex that they go to. */
typedef struct {
    const char *annex;
    MeshRole role;
    MeshPart part;
    uint32_t *points;
    size_t count;
} LeftOut;

static void position_of(const Piece *p, MeshPart part, size_t point, double *position) {
    if (part == OF_NODES) {
        memcpy(position, p->nodes + 3 * point, 3 * sizeof *position);
        return;
    }
    const double corners = (double)(p->starts[point + 1] - p->starts[point]);
    for (size_t i = p->starts[point]; i < p->starts[point + 1]; i++) {
        for (size_t a = 0; a < 3; a++) {
            position[a] += p->nodes[3 * (size_t)p->members[i] + a] / corners;
        }
    }
}

static bool add_values(DataFile *file, const PieceValues *array, const LeftOut *left,
                       Error *error) {
    const size_t components = array->components;
    AUTO_FREE char *name = formatted("%s/%s", array->name, left->annex);
    AUTO_FREE double *values = NEW(double, left->count *components);
    for (size_t c = 0; c < components; c++) {
        const double *held = held_values(array, c);
        for (size_t i = 0; i < left->count; i++) {
            values[i * components + c] = held[left->points[i]];
        }
    }
    return piece_add_array(file,
                           &(PieceValues){.name = name,
                                          .part = OF_NODES,
                                          .components = components,
                                          .values = values,
                                          .count = left->count * components,
                                          .notation = array->notation,
                                          .by_rows = array->by_rows},
                           error);
}

/* Points with no values get a field of zeros, so that their positions are compared. */
static bool hand_over(DataFile *file, const Piece *p, const LeftOut *left, Error *error) {
    if (left->count == 0) {
        return true;
    }
    AUTO_FREE double *positions = NEW(double, 3 * left->count);
    for (size_t i = 0; i < left->count; i++) {
        position_of(p, left->part, left->points[i], positions + 3 * i);
    }
    builder_turn_to_annex(file, left->annex, left->role);
    bool good = piece_begin(file, p->path, positions, left->count, error);
    bool has_values = false;
    for (size_t a = 0; good && a < p->array_count; a++) {
        const PieceValues *array = &p->arrays[a];
        if (array->part == left->part && !marks_ghosts(array->name)) {
            good = add_values(file, array, left, error);
            has_values = true;
        }
    }
    if (good && !has_values) {
        AUTO_FREE double *zeros = NEW(double, piece_size(p, left->part));
        good = add_values(file, &(PieceValues){.name = "mesh", .components = 1, .values = zeros},
                          left, error);
    }
    builder_turn_to_domain(file);
    return good;
}

static LeftOut left_out_of(Arena *arena, const Piece *p, MeshPart part, const char *annex) {
    const size_t all = piece_size(p, part);
    const Selection *s = &p->selection;
    LeftOut left = {annex, MESH_OVERLAP, part, TAKE(arena, uint32_t, all - s->count[part])};
    for (size_t point = 0, k = 0; s->kept[part] != NULL && point < all; point++) {
        if (k < s->count[part] && s->kept[part][k] == point) {
            k++;
        } else {
            left.points[left.count++] = (uint32_t)point;
        }
    }
    return left;
}

/* One of several pieces may list the nodes of all, so its spare nodes count as ghosts. */
static bool annex_from(DataFile *file, const Piece *p, bool alone, Error *error) {
    AUTO(arena_free) Arena arena = {0};
    const LeftOut cells = left_out_of(&arena, p, OF_CELLS, "ghost_cells");
    LeftOut nodes = left_out_of(&arena, p, OF_NODES, "ghost_nodes");
    if (p->cell_count == 0 || (alone && cells.count == 0)) {
        nodes.annex = "unused_nodes";
        nodes.role = MESH_EXTRA;
    }
    return hand_over(file, p, &cells, error) && hand_over(file, p, &nodes, error);
}

bool annex_what_is_left_out(DataFile *file, Error *error) {
    const Pieces domain = file->builder->meshes[0];
    for (size_t i = 0; i < domain.count; i++) {
        if (!annex_from(file, &domain.items[i], domain.count == 1, error)) {
            return false;
        }
    }
    return true;
}
