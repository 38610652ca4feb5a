/* Joins the pieces of a file into one mesh, without their ghost cells or the nodes that no other
 * cell has. */
#include "harness/base/size_limits.h"
#include "harness/data/precision.h"
#include "harness/formats/mesh_pieces.h"

#include <math.h>
#include <string.h>

static const char GHOST_TYPE[] = "vtkGhostType";
static const char GHOST_LEVELS[] = "vtkGhostLevels";

/* VTK's flags: a cell that another piece has too, that is refined or hidden, and a hidden node. */
enum { GHOST_CELL = 1 | 8 | 32, HIDDEN_NODE = 2 };

/* The cells and nodes of a piece that stay, in their order. */
typedef struct {
    uint32_t *kept[OF_NODES + 1];
    size_t count[OF_NODES + 1];
} Selection;

static bool has_flag(const PieceArray *flags, size_t index, unsigned bits) {
    const double value = flags != NULL ? flags->values[index] : 0.0;
    return value >= 1.0 && value < 256.0 && ((unsigned)value & bits) != 0;
}

static Selection select_from(Arena *arena, const Piece *p) {
    const PieceArray *of_cells = piece_array(p, GHOST_TYPE, OF_CELLS);
    const PieceArray *of_nodes = piece_array(p, GHOST_TYPE, OF_NODES);
    const PieceArray *levels = piece_array(p, GHOST_LEVELS, OF_CELLS);
    Selection s = {{[OF_CELLS] = TAKE(arena, uint32_t, p->cell_count),
                    [OF_NODES] = TAKE(arena, uint32_t, p->node_count)}};
    AUTO_FREE bool *used = NEW(bool, p->node_count);
    for (size_t cell = 0; cell < p->cell_count; cell++) {
        bool ghost = has_flag(of_cells, cell, GHOST_CELL) || has_flag(levels, cell, ~0U);
        for (size_t i = p->starts[cell]; of_nodes != NULL && i < p->starts[cell + 1]; i++) {
            ghost = ghost || has_flag(of_nodes, p->members[i], HIDDEN_NODE);
        }
        for (size_t i = p->starts[cell]; !ghost && i < p->starts[cell + 1]; i++) {
            used[p->members[i]] = true;
        }
        if (!ghost) {
            s.kept[OF_CELLS][s.count[OF_CELLS]++] = (uint32_t)cell;
        }
    }
    for (size_t node = 0; node < p->node_count; node++) {
        if (used[node]) {
            s.kept[OF_NODES][s.count[OF_NODES]++] = (uint32_t)node;
        }
    }
    return s;
}

static Mesh *join_cells(Arena *arena, const MeshBuilder *b, const Selection *selections) {
    Piece all = {0};
    for (size_t i = 0; i < b->count; i++) {
        all.node_count += selections[i].count[OF_NODES];
        all.cell_count += selections[i].count[OF_CELLS];
        all.member_count += b->pieces[i].member_count;
        all.face_length += b->pieces[i].face_length;
    }
    all.nodes = TAKE(arena, double, 3 * all.node_count);
    all.types = TAKE(arena, unsigned char, all.cell_count);
    all.starts = TAKE(arena, size_t, all.cell_count + 1);
    all.members = TAKE(arena, uint32_t, all.member_count);
    all.face_starts = all.face_length > 0 ? TAKE(arena, size_t, all.cell_count + 1) : NULL;
    all.faces = TAKE(arena, uint32_t, all.face_length);
    size_t node = 0;
    for (size_t i = 0, cell = 0, member = 0, face = 0; i < b->count; i++) {
        const Piece *p = &b->pieces[i];
        const Selection *s = &selections[i];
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
    const Mesh mesh = {all.node_count, all.cell_count, all.nodes,       all.types,
                       all.starts,     all.members,    all.face_starts, all.faces};
    return COPY_IN(arena, &mesh, 1);
}

/* A piece of a lower dimension, such as a boundary, need not have the array. */
static bool is_in_every_piece(DataFile *file, const Selection *selections,
                              const PieceArray *array) {
    for (size_t i = 0; i < file->builder->count; i++) {
        const Piece *p = &file->builder->pieces[i];
        const PieceArray *own = piece_array(p, array->name, array->part);
        const bool needed =
            selections[i].count[OF_CELLS] > 0 && p->dimension == file->mesh->dimension;
        if (own != NULL ? own->components != array->components : needed) {
            AUTO_FREE char *reason =
                formatted("the piece in %s %s", p->path,
                          own != NULL ? "has other components of it" : "lacks it");
            piece_add_unusable(file, array->name, reason);
            return false;
        }
    }
    return true;
}

static void join_array(DataFile *file, const Selection *selections, const PieceArray *array,
                       const Support *on, const char *name) {
    Arena *arena = &file->arena;
    for (size_t c = 0; c < array->components; c++) {
        double *values = TAKE(arena, double, on->count);
        for (size_t i = 0, at = 0; i < file->builder->count; i++) {
            const PieceArray *own =
                piece_array(&file->builder->pieces[i], array->name, array->part);
            for (size_t k = 0; k < selections[i].count[array->part]; k++, at++) {
                const size_t point = selections[i].kept[array->part][k];
                values[at] = own != NULL ? own->values[point * own->components + c] : 0.0;
            }
        }
        *APPEND(file->parts, file->part_count) = (Component){
            component_name(arena, name, c, array->components), on, values,
            array->components > 1 ? name : NULL, .precision = precision_of(values, on->count)};
    }
}

/* The arrays of cells come first, and keep a name that one of nodes has too. */
static bool join_arrays(DataFile *file, const Selection *selections, MeshPart part, Error *error) {
    const Support *on = support_on_mesh(&file->arena, file->mesh, part);
    AUTO(words_free) Words seen = {0};
    words_add_all(&seen, (const char *const[]){GHOST_TYPE, GHOST_LEVELS, NULL});
    for (size_t i = 0; i < file->builder->count; i++) {
        const Piece *p = &file->builder->pieces[i];
        for (size_t a = 0; p->dimension == file->mesh->dimension && a < p->array_count; a++) {
            const PieceArray *array = &p->arrays[a];
            if (array->part != part || words_have(&seen, array->name)) {
                continue;
            }
            words_add(&seen, array->name);
            if (file->part_count + array->components > MAX_COLUMNS) {
                return fail(error, "%s: its fields have over %d components", file->path,
                            MAX_COLUMNS);
            }
            if (!data_file_afford(file, on->count, array->components, error)) {
                return false;
            }
            if (is_in_every_piece(file, selections, array)) {
                const char *name =
                    arena_printf(&file->arena, "%s%s", array->name,
                                 words_have(&file->names, array->name) ? "_at_nodes" : "");
                words_add(&file->names, name);
                join_array(file, selections, array, on, name);
            }
        }
    }
    return true;
}

static bool make_cloud(DataFile *file, Error *error) {
    MeshBuilder *b = file->builder;
    const size_t count = b->count;
    bool good = true;
    for (size_t i = 0; i < count; i++) {
        if (b->pieces[i].cell_count > 0) {
            return true;
        }
    }
    for (b->count = 1; good && b->count <= count; b->count++) { /* cells go to the last piece */
        const Piece *p = &b->pieces[b->count - 1];
        for (int64_t node = 0; good && (size_t)node < p->node_count; node++) {
            good = piece_add_cell(file, VERTEX, &node, 1, error);
        }
    }
    b->count = count;
    return good;
}

bool mesh_builder_finish(DataFile *file, Error *error) {
    AUTO(arena_free) Arena arena = {0};
    file->builder = file->builder != NULL ? file->builder : NEW(MeshBuilder, 1);
    const MeshBuilder *b = file->builder;
    if (!make_cloud(file, error)) {
        return false;
    }
    Selection *selections = TAKE(&arena, Selection, b->count);
    for (size_t i = 0; i < b->count; i++) {
        selections[i] = select_from(&arena, &b->pieces[i]);
        file->ghosts += b->pieces[i].cell_count - selections[i].count[OF_CELLS];
    }
    Mesh *mesh = join_cells(&file->arena, b, selections);
    file->pieces = b->count;
    if (mesh->cell_count == 0) {
        return fail(error, "%s: it has no cells%s", file->path,
                    file->ghosts > 0 ? " but ghosts" : "");
    }
    if (!mesh_measure_once(file->twins, &file->arena, mesh, error)) {
        return fail(error, "%s: %s", file->path, error->text);
    }
    file->mesh = mesh;
    return join_arrays(file, selections, OF_CELLS, error) &&
           join_arrays(file, selections, OF_NODES, error);
}
