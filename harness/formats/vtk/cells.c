#include "harness/formats/vtk/cells.h"

bool lists_fit(const DataFile *file, const char *name, const Lists *lists, Error *error) {
    int64_t end = 0;
    for (size_t i = 0; i < lists->ends.count; end = lists->ends.items[i++]) {
        if (lists->ends.items[i] < end) {
            return fail(error, "%s: its %s fall from %" PRId64 " to %" PRId64 ", at entry %zu",
                        file->path, name, end, lists->ends.items[i], i);
        }
    }
    return (uint64_t)end == lists->items.count ||
           fail(error, "%s: its %s end at %" PRId64 ", and what they divide has %zu entries",
                file->path, name, end, lists->items.count);
}

static Indices list_at(const Lists *lists, size_t index) {
    const int64_t start = index > 0 ? lists->ends.items[index - 1] : 0;
    const size_t count = (size_t)(lists->ends.items[index] - start);
    return (Indices){count > 0 ? &lists->items.items[start] : NULL, count};
}

/* How many lists from `first` on are as long as that one, and have its type if there are types. */
static size_t lists_alike(const Lists *lists, const int64_t *types, size_t first) {
    const int64_t *ends = lists->ends.items;
    const int64_t length = (int64_t)list_at(lists, first).count;
    size_t end = first + 1;
    while (end < lists->ends.count && ends[end] - ends[end - 1] == length &&
           (types == NULL || types[end] == types[first])) {
        end++;
    }
    return end - first;
}

bool add_polygonal_cells(DataFile *file, PolygonalKind kind, const Lists *cells, Error *error) {
    enum { TRIANGLE_STRIP = 6 };
    static const long BY_COUNT[POLYGONAL_KINDS][5] = {[VERTS] = {[1] = VERTEX},
                                                      [LINES] = {[2] = LINE},
                                                      [POLYS] = {[3] = TRIANGLE, QUADRILATERAL}};
    static const long OTHERS[] = {POLY_VERTEX, POLY_LINE, POLYGON, TRIANGLE_STRIP};
    for (size_t cell = 0, alike = 0; cell < cells->ends.count; cell += alike) {
        const Indices nodes = list_at(cells, cell);
        alike = lists_alike(cells, NULL, cell);
        const long type = nodes.count < COUNT(BY_COUNT[0]) ? BY_COUNT[kind][nodes.count] : 0;
        if (!piece_add_cells(file, type != 0 ? type : OTHERS[kind], nodes.items, nodes.count, alike,
                             error)) {
            return false;
        }
    }
    return true;
}

static bool add_face_stream(DataFile *file, size_t cell, Indices stream, Error *error) {
    int64_t faces = 0;
    size_t at = 1;
    for (; at < stream.count && stream.items[at] >= 0; faces++) {
        at += (size_t)stream.items[at] + 1;
    }
    if (at != stream.count || faces != stream.items[0]) {
        return fail(error, "%s: the faces of cell %zu do not fit their counts", file->path, cell);
    }
    return piece_add_polyhedron(file, stream.items + 1, stream.count - 1, error);
}

static bool add_polyhedron(DataFile *file, const Polyhedra *p, size_t cell, Error *error) {
    const Indices own = list_at(&p->of_cells, cell);
    if (!p->numbered) {
        return add_face_stream(file, cell, own, error);
    }
    size_t length = 0;
    for (size_t f = 0; f < own.count; f++) {
        if ((uint64_t)own.items[f] >= p->faces.ends.count) {
            return fail(error,
                        "%s: cell %zu has the face %" PRId64 ", and the %zu faces count from 0",
                        file->path, cell, own.items[f], p->faces.ends.count);
        }
        length += list_at(&p->faces, (size_t)own.items[f]).count + 1;
    }
    if (!data_file_has_room(file, length, sizeof(int64_t), error)) {
        return false;
    }
    AUTO_FREE int64_t *faces = NEW(int64_t, length);
    for (size_t f = 0, at = 0; f < own.count; f++) {
        const Indices face = list_at(&p->faces, (size_t)own.items[f]);
        faces[at++] = (int64_t)face.count;
        for (size_t i = 0; i < face.count; i++) {
            faces[at++] = face.items[i];
        }
    }
    return piece_add_polyhedron(file, faces, length, error);
}

bool add_typed_cells(DataFile *file, Indices types, const Lists *cells, const Polyhedra *polyhedra,
                     Error *error) {
    bool good = true;
    piece_expect_cells(file, types.count, cells->items.count);
    for (size_t cell = 0, alike = 0; good && cell < types.count; cell += alike) {
        const Indices nodes = list_at(cells, cell);
        const long type = types.items[cell];
        alike = type == POLYHEDRON ? 1 : lists_alike(cells, types.items, cell);
        good = type == POLYHEDRON
                   ? add_polyhedron(file, polyhedra, cell, error)
                   : piece_add_cells(file, type, nodes.items, nodes.count, alike, error);
    }
    return good;
}
