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
           numbers_to_indices(d->file, name, &numbers, &d->arena, indices, error);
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

static bool add_cells(VtkFile *d, const Element *piece, Error *error) {
    Lists cells;
    Indices types;
    Polyhedra polyhedra = {0};
    size_t count;
    bool good = attribute_count(d, piece, "NumberOfCells", NULL, &count, error) &&
                read_cells(d, piece, "Cells", count, &cells, error) &&
                read_indices(d, xml_child(piece, "Cells"), "types", &types, error) &&
                has_one_each(d, piece, "types", types.count, count, error);
    size_t plain = 0;
    while (good && plain < count && types.items[plain] != POLYHEDRON) {
        plain++;
    }
    good = good && (plain == count || read_polyhedra(d, piece, count, &polyhedra, error)) &&
           add_typed_cells(d->file, types, &cells, &polyhedra, error);
    arena_free(&d->arena);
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
        Lists cells;
        size_t count;
        good = attribute_count(d, piece, COUNTS[kind], "0", &count, error) &&
               read_cells(d, piece, COUNTS[kind] + strlen("NumberOf"), count, &cells, error) &&
               add_polygonal_cells(d->file, kind, &cells, error);
        arena_free(&d->arena);
    }
    return good && add_piece_arrays(d, piece, NULL, error);
}
