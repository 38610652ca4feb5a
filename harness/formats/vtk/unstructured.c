/* The pieces of .vtu and .vtp files. */
#include "harness/formats/vtk/cells.h"
#include "harness/formats/vtk/document.h"

#include <string.h>

/* An array that is not there is empty. */
static bool read_indices(VtkFile *d, const Element *parent, const char *name, Indices *indices,
                         Error *error) {
    const Element *array = array_called(parent, name);
    AUTO(numbers_free) Numbers numbers = {0};
    return (array == NULL || read_data_array(d, array, &numbers, error)) &&
           numbers_to_indices(d->file, name, &numbers, indices, error);
}

static bool read_lists(VtkFile *d, const Element *parent, const char *items, const char *ends,
                       Lists *lists, Error *error) {
    return read_indices(d, parent, items, &lists->items, error) &&
           read_indices(d, parent, ends, &lists->ends, error);
}

static bool has_one_each(const VtkFile *d, const Element *piece, const char *name, size_t count,
                         size_t cells, Error *error) {
    return count == cells ||
           fail_at(d, piece, error, "it counts %zu cells, and has %zu %s", cells, count, name);
}

static bool read_cells(VtkFile *d, const Element *piece, const char *name, size_t count,
                       Lists *cells, Error *error) {
    return read_lists(d, xml_child(piece, name), "connectivity", "offsets", cells, error) &&
           has_one_each(d, piece, "offsets", cells->ends.count, count, error) &&
           lists_fit(d->file, "offsets", cells, error);
}

/* Before VTK 9.4 each cell has a stream of faces. Since then it has the numbers of its faces. */
typedef struct {
    bool numbered;
    Lists of_cells;
    Lists faces;
} Polyhedra;

static void polyhedra_free(Polyhedra *p) {
    lists_free(&p->of_cells);
    lists_free(&p->faces);
}

static bool read_polyhedra(VtkFile *d, const Element *piece, size_t count, Polyhedra *p,
                           Error *error) {
    const Element *cells = xml_child(piece, "Cells");
    p->numbered = array_called(cells, "polyhedron_offsets") != NULL;
    const char *items = p->numbered ? "polyhedron_to_faces" : "faces";
    const char *ends = p->numbered ? "polyhedron_offsets" : "faceoffsets";
    if (!read_lists(d, cells, items, ends, &p->of_cells, error) ||
        !has_one_each(d, piece, ends, p->of_cells.ends.count, count, error)) {
        return false;
    }
    int64_t *end = p->of_cells.ends.items;
    for (size_t cell = 0; cell < count; cell++) {
        if (end[cell] == -1) { /* it has no faces */
            end[cell] = cell > 0 ? end[cell - 1] : 0;
        }
    }
    return lists_fit(d->file, ends, &p->of_cells, error) &&
           read_lists(d, cells, "face_connectivity", "face_offsets", &p->faces, error) &&
           lists_fit(d->file, "face_offsets", &p->faces, error);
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

static bool add_cells(VtkFile *d, const Element *piece, Error *error) {
    AUTO(lists_free) Lists cells = {0};
    AUTO(indices_free) Indices types = {0};
    AUTO(polyhedra_free) Polyhedra polyhedra = {0};
    size_t count;
    bool good = attribute_count(d, piece, "NumberOfCells", NULL, &count, error) &&
                read_cells(d, piece, "Cells", count, &cells, error) &&
                read_indices(d, xml_child(piece, "Cells"), "types", &types, error) &&
                has_one_each(d, piece, "types", types.count, count, error);
    for (size_t cell = 0; good && cell < count; cell++) {
        if (types.items[cell] == POLYHEDRON) {
            good = (polyhedra.of_cells.ends.count > 0 ||
                    read_polyhedra(d, piece, count, &polyhedra, error)) &&
                   add_polyhedron(d->file, &polyhedra, cell, error);
        } else {
            const Indices nodes = list_at(&cells, cell);
            good = piece_add_cell(d->file, types.items[cell], nodes.items, nodes.count, error);
        }
    }
    return good;
}

static bool begin(VtkFile *d, const Element *piece, Error *error) {
    size_t count;
    return attribute_count(d, piece, "NumberOfPoints", NULL, &count, error) &&
           begin_with_points(d, piece, count, error);
}

bool read_unstructured_piece(VtkFile *d, const Element *piece, Error *error) {
    return begin(d, piece, error) && add_cells(d, piece, error) &&
           add_piece_arrays(d, piece, NULL, error);
}

bool read_polygonal_piece(VtkFile *d, const Element *piece, Error *error) {
    static const char *const COUNTS[] = {"NumberOfVerts", "NumberOfLines", "NumberOfPolys",
                                         "NumberOfStrips"};
    bool good = begin(d, piece, error);
    for (PolygonalKind kind = VERTS; good && kind < POLYGONAL_KINDS; kind++) {
        AUTO(lists_free) Lists cells = {0};
        size_t count;
        good = attribute_count(d, piece, COUNTS[kind], "0", &count, error) &&
               read_cells(d, piece, COUNTS[kind] + strlen("NumberOf"), count, &cells, error) &&
               add_polygonal_cells(d->file, kind, &cells, error);
    }
    return good && add_piece_arrays(d, piece, NULL, error);
}
