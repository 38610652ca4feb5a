/* Gathers the faces of each cell, turned outwards, checks the cells, and hands them over. */
#include "harness/base/helpers.h"
#include "harness/formats/openfoam/poly_mesh.h"

#include <stdlib.h>
#include <string.h>

static void labels_free(Labels *labels) {
    free(labels->items);
}

/* Sets where the sides of each cell start. `starts` needs room for two more than the cells. */
static uint32_t *sides_by_cell(const PolyMesh *mesh, size_t *starts) {
    size_t *ends = starts + 1;
    const Labels *const cells[] = {&mesh->owners, &mesh->neighbours};
    uint32_t *sides = NEW(uint32_t, cells[0]->count + cells[1]->count);
    for (size_t side = 0; side < 2; side++) {
        for (size_t face = 0; face < cells[side]->count; face++) {
            ends[cells[side]->items[face] + 1]++;
        }
    }
    for (size_t cell = 0; cell < mesh->cell_count; cell++) {
        ends[cell + 1] += ends[cell];
    }
    for (size_t side = 0; side < 2; side++) {
        for (size_t face = 0; face < cells[side]->count; face++) {
            sides[ends[cells[side]->items[face]]++] = (uint32_t)(2 * face + side);
        }
    }
    return sides;
}

/* In place of a cell's type. */
enum { OPEN_CELL = 254, INVERTED_CELL };

/* Lists a cell's faces, each as a count and then its nodes. */
static void gather(const PolyMesh *mesh, size_t cell, Labels *faces) {
    faces->count = 0;
    for (size_t i = mesh->cells.starts[cell]; i < mesh->cells.starts[cell + 1]; i++) {
        const Ring ring = ring_of_side(mesh, mesh->cells.sides[i]);
        labels_add(faces, (uint32_t)ring.size);
        for (size_t k = 0; k < ring.size; k++) {
            labels_add(faces, ring_node(ring, k));
        }
    }
}

/* The builder would turn a face that disagrees with the others. Here that is a fault. */
static bool is_closed(const Labels *faces) {
    AUTO_FREE uint32_t *turned = duplicate(faces->items, faces->count, sizeof *turned);
    return orient_faces(turned, faces->count) &&
           memcmp(turned, faces->items, faces->count * sizeof *turned) == 0;
}

static bool is_inverted(const PolyMesh *mesh, const Labels *faces, Simplices *room) {
    const unsigned char type = POLYHEDRON;
    const Mesh alone = {.nodes = mesh->points.values,
                        .types = &type,
                        .starts = (const size_t[]){0, 1}, /* any node will do as the apex */
                        .members = faces->items + 1,
                        .face_starts = (const size_t[]){0, faces->count},
                        .faces = faces->items};
    return cell_measure(&alone, 0, room).turn < 0;
}

/* Marks those that are inverted, of so many cells of one plain shape. */
static void check_turns(const PolyMesh *mesh, size_t first, size_t count, Simplices *room) {
    size_t starts[CELLS_AT_ONCE + 1];
    for (size_t i = 0; i <= count; i++) {
        starts[i] = MOST_CORNERS * i;
    }
    const Mesh few = {.nodes = mesh->points.values,
                      .types = mesh->cells.types + first,
                      .starts = starts,
                      .members = mesh->cells.corners + MOST_CORNERS * first};
    CellMeasure measures[CELLS_AT_ONCE];
    for (size_t done = 0; done < count;) {
        done += cells_measure(&few, done, count, room, measures + done);
    }
    for (size_t i = 0; i < count; i++) {
        if (measures[i].turn < 0) {
            mesh->cells.types[first + i] = INVERTED_CELL;
        }
    }
}

/* How many cells from `first` on are taken together. A polyhedron goes alone. */
static size_t run_length(const PolyMesh *mesh, size_t first, size_t end) {
    return mesh->cells.types[first] == POLYHEDRON
               ? 1
               : cells_alike(&(Mesh){.types = mesh->cells.types}, first, end);
}

/* Finds the type of each cell, or its fault. */
static void classify_cells(void *context, size_t first, size_t end) {
    const PolyMesh *mesh = context;
    unsigned char *types = mesh->cells.types;
    AUTO(labels_free) Labels faces = {0};
    AUTO(simplices_free) Simplices room = {0};
    for (size_t c = first; c < end; c++) {
        types[c] = (unsigned char)shape_of_sides(mesh, mesh->cells.sides + mesh->cells.starts[c],
                                                 mesh->cells.starts[c + 1] - mesh->cells.starts[c],
                                                 mesh->cells.corners + MOST_CORNERS * c);
    }
    for (size_t c = first, count; c < end; c += count) {
        count = run_length(mesh, c, end);
        if (types[c] != POLYHEDRON) {
            check_turns(mesh, c, count, &room);
            continue;
        }
        gather(mesh, c, &faces);
        if (faces.count == 0 || !is_closed(&faces)) {
            types[c] = OPEN_CELL;
        } else if (is_inverted(mesh, &faces, &room)) {
            types[c] = INVERTED_CELL;
        }
    }
}

static bool add_polyhedron(DataFile *file, const PolyMesh *mesh, size_t cell, Labels *faces,
                           Error *error) {
    gather(mesh, cell, faces);
    AUTO_FREE int64_t *wide = NEW(int64_t, faces->count);
    for (size_t i = 0; i < faces->count; i++) {
        wide[i] = faces->items[i];
    }
    return piece_add_polyhedron(file, wide, faces->count, error);
}

static bool add_plain_cells(DataFile *file, const PolyMesh *mesh, size_t first, size_t count,
                            Error *error) {
    const CellType shape = mesh->cells.types[first];
    const size_t each = least_corners(shape);
    int64_t wide[CELLS_AT_ONCE * MOST_CORNERS];
    for (size_t c = 0; c < count; c++) {
        for (size_t i = 0; i < each; i++) {
            wide[each * c + i] = mesh->cells.corners[MOST_CORNERS * (first + c) + i];
        }
    }
    return piece_add_cells(file, shape, wide, each, count, error);
}

static void find_cells(PolyMesh *mesh) {
    enum { PORTION = 2048 };
    FoamCells *cells = &mesh->cells;
    cells->starts = NEW(size_t, mesh->cell_count + 2);
    cells->sides = sides_by_cell(mesh, cells->starts);
    cells->types = NEW(unsigned char, mesh->cell_count);
    cells->corners = NEW(uint32_t, MOST_CORNERS * mesh->cell_count);
    with_helpers(mesh->cell_count, PORTION, classify_cells, mesh);
}

bool poly_mesh_hand_over(PolyMesh *mesh, DataFile *file, const char *path, Error *error) {
    if (!piece_begin(file, path, mesh->points.values, mesh->points.count / 3, error)) {
        return false;
    }
    if (mesh->cells.types == NULL) {
        find_cells(mesh);
    }
    const unsigned char *types = mesh->cells.types;
    AUTO(labels_free) Labels faces = {0};
    bool good = true;
    piece_expect_cells(file, mesh->cell_count, MOST_CORNERS * mesh->cell_count);
    for (size_t c = 0, count; good && c < mesh->cell_count; c += count) {
        count = run_length(mesh, c, mesh->cell_count);
        if (types[c] == OPEN_CELL) {
            return fail(error, "%s: the faces of cell %zu do not close it, or one is reversed",
                        path, c);
        }
        if (types[c] == INVERTED_CELL) {
            return fail(error, "%s: cell %zu is inverted: its faces give it a negative volume",
                        path, c);
        }
        good = types[c] == POLYHEDRON ? add_polyhedron(file, mesh, c, &faces, error)
                                      : add_plain_cells(file, mesh, c, count, error);
    }
    return good;
}
