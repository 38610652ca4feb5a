/* Gathers the faces of each cell, turned outwards, and finds the plain shapes among the cells. */
#include "harness/formats/openfoam/poly_mesh.h"

#include <stdlib.h>
#include <string.h>

static void labels_free(Labels *labels) {
    free(labels->items);
}

/* A side is twice the number of a face, and one more for its neighbour. Those of a cell end at
 * ends[cell]. */
static uint32_t *sides_by_cell(const PolyMesh *mesh, size_t *ends) {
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

/* Lists a cell's faces, each as a count and then its nodes. */
static void gather(const PolyMesh *mesh, const uint32_t *sides, size_t count, Labels *faces) {
    faces->count = 0;
    for (size_t i = 0; i < count; i++) {
        const uint32_t *start = &mesh->starts.items[sides[i] / 2];
        const uint32_t size = start[1] - start[0];
        labels_add(faces, size);
        for (uint32_t k = 0; k < size; k++) {
            const uint32_t place = sides[i] % 2 == 0 ? k : size - 1 - k;
            labels_add(faces, mesh->nodes.items[start[0] + place]);
        }
    }
}

/* The face that runs from one node straight to another, and the place in it of the first. */
static const uint32_t *face_along(const Labels *faces, uint32_t from, uint32_t to, size_t *place) {
    for (size_t at = 0; at < faces->count; at += faces->items[at] + 1) {
        const uint32_t *face = &faces->items[at];
        for (*place = 0; *place < face[0]; ++*place) {
            if (face[1 + *place] == from && face[1 + (*place + 1) % face[0]] == to) {
                return face;
            }
        }
    }
    return NULL;
}

static bool has_face(const Labels *faces, const uint32_t *wanted) {
    size_t place = 0;
    const uint32_t *face = face_along(faces, wanted[1], wanted[2], &place);
    bool same = face != NULL && face[0] == wanted[0];
    for (size_t k = 2; same && k < face[0]; k++) {
        same = face[1 + (place + k) % face[0]] == wanted[1 + k];
    }
    return same;
}

static bool is_shape(const Labels *faces, CellType shape, const uint32_t *corners) {
    const unsigned char type = (unsigned char)shape;
    const size_t starts[] = {0, least_corners(shape)};
    Faces wanted;
    bool same = true;
    for (size_t i = 0; i < starts[1]; i++) {
        for (size_t k = 0; k < i; k++) {
            same = same && corners[k] != corners[i];
        }
    }
    cell_faces(&(Mesh){.types = &type, .starts = starts, .members = corners}, 0, &wanted);
    for (size_t at = 0; same && at < wanted.length; at += wanted.items[at] + 1) {
        same = has_face(faces, &wanted.items[at]);
    }
    return same;
}

/* The corners are those of a base, and then those that its edges lead up to. In VTK's order only a
 * wedge's base turns outwards. */
static bool find_corners(const Labels *faces, CellType shape, size_t size, uint32_t *corners) {
    size_t at = 0;
    while (at < faces->count && faces->items[at] != size) {
        at += faces->items[at] + 1;
    }
    for (size_t k = 0; at < faces->count && k < size; k++) {
        const uint32_t *base = &faces->items[at + 1];
        const size_t corner = shape == WEDGE ? k : size - 1 - k;
        size_t place = 0;
        const uint32_t *wall = face_along(faces, base[(k + 1) % size], base[k], &place);
        if (wall == NULL) {
            return false;
        }
        corners[corner] = base[k];
        corners[size + corner] = wall[1 + (place + 2) % wall[0]];
    }
    return at < faces->count && is_shape(faces, shape, corners);
}

static CellType shape_of_cell(const Labels *faces, size_t face_count, uint32_t *corners) {
    static const struct {
        CellType shape;
        size_t faces;
        size_t length;
        size_t base;
    } PLAIN[] = {
        {HEXAHEDRON, 6, 30, 4}, {WEDGE, 5, 23, 3}, {PYRAMID, 5, 21, 4}, {TETRAHEDRON, 4, 16, 3}};
    for (size_t i = 0; i < COUNT(PLAIN); i++) {
        if (face_count == PLAIN[i].faces && faces->count == PLAIN[i].length &&
            find_corners(faces, PLAIN[i].shape, PLAIN[i].base, corners)) {
            return PLAIN[i].shape;
        }
    }
    return POLYHEDRON;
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
    return cell_simplices(&alone, 0, room) < 0;
}

static bool add_cell(DataFile *file, CellType shape, const uint32_t *items, size_t count,
                     Error *error) {
    AUTO_FREE int64_t *wide = NEW(int64_t, count);
    for (size_t i = 0; i < count; i++) {
        wide[i] = items[i];
    }
    return shape == POLYHEDRON ? piece_add_polyhedron(file, wide, count, error)
                               : piece_add_cell(file, shape, wide, count, error);
}

bool poly_mesh_hand_over(const PolyMesh *mesh, DataFile *file, const char *path, Error *error) {
    AUTO_FREE size_t *ends = NEW(size_t, mesh->cell_count + 1);
    AUTO_FREE uint32_t *sides = sides_by_cell(mesh, ends);
    AUTO(labels_free) Labels faces = {0};
    AUTO(simplices_free) Simplices room = {0};
    bool good = piece_begin(file, path, mesh->points.values, mesh->points.count / 3, error);
    for (size_t c = 0, start = 0; good && c < mesh->cell_count; start = ends[c++]) {
        uint32_t corners[8] = {0};
        gather(mesh, sides + start, ends[c] - start, &faces);
        const CellType shape = shape_of_cell(&faces, ends[c] - start, corners);
        if (faces.count == 0 || (shape == POLYHEDRON && !is_closed(&faces))) {
            return fail(error, "%s: the faces of cell %zu do not close it, or one is reversed",
                        path, c);
        }
        if (is_inverted(mesh, &faces, &room)) {
            return fail(error, "%s: cell %zu is inverted: its faces give it a negative volume",
                        path, c);
        }
        good = shape == POLYHEDRON ? add_cell(file, shape, faces.items, faces.count, error)
                                   : add_cell(file, shape, corners, least_corners(shape), error);
    }
    return good;
}
