/* The pieces of .vtu and .vtp files. */
#include "harness/formats/vtk/cells.h"
#include "harness/formats/vtk/document.h"

#include <string.h>

/* An array that is not there is empty. */
static bool read_indices(VtkFile *d, const Element *parent, const char *name, Indices *indices) {
    const Element *array = array_called(parent, name);
    AUTO(numbers_free) Numbers numbers = {0};
    return (array == NULL || read_data_array(d, array, &numbers)) &&
           numbers_to_indices(d->file, name, &numbers, &d->arena, indices, d->error);
}

static bool read_lists(VtkFile *d, const Element *parent, const char *items, const char *ends,
                       Lists *lists) {
    return read_indices(d, parent, items, &lists->items) &&
           read_indices(d, parent, ends, &lists->ends);
}

static bool has_one_each(const VtkFile *d, const Element *piece, const char *name, size_t count,
                         size_t cells) {
    return count == cells ||
           fail_at(d, piece, "it counts %zu cells, and has %zu %s", cells, count, name);
}

static bool read_cells(VtkFile *d, const Element *piece, const char *name, size_t count,
                       Lists *cells) {
    return read_lists(d, xml_child(piece, name), "connectivity", "offsets", cells) &&
           has_one_each(d, piece, "offsets", cells->ends.count, count) &&
           lists_fit(d->file, "offsets", cells, d->error);
}

static bool read_polyhedra(VtkFile *d, const Element *piece, size_t count, Polyhedra *p) {
    const Element *cells = xml_child(piece, "Cells");
    p->numbered = array_called(cells, "polyhedron_offsets") != NULL;
    const char *items = p->numbered ? "polyhedron_to_faces" : "faces";
    const char *ends = p->numbered ? "polyhedron_offsets" : "faceoffsets";
    if (!read_lists(d, cells, items, ends, &p->of_cells) ||
        !has_one_each(d, piece, ends, p->of_cells.ends.count, count)) {
        return false;
    }
    int64_t *end = p->of_cells.ends.items;
    for (size_t cell = 0; cell < count; cell++) {
        if (end[cell] == -1) { /* it has no faces */
            end[cell] = cell > 0 ? end[cell - 1] : 0;
        }
    }
    return lists_fit(d->file, ends, &p->of_cells, d->error) &&
           read_lists(d, cells, "face_connectivity", "face_offsets", &p->faces) &&
           lists_fit(d->file, "face_offsets", &p->faces, d->error);
}

static bool add_cells(VtkFile *d, const Element *piece) {
    Lists cells;
    Indices types;
    Polyhedra polyhedra = {0};
    size_t count;
    bool good = attribute_count(d, piece, "NumberOfCells", NULL, &count) &&
                read_cells(d, piece, "Cells", count, &cells) &&
                read_indices(d, xml_child(piece, "Cells"), "types", &types) &&
                has_one_each(d, piece, "types", types.count, count);
    size_t plain = 0;
    while (good && plain < count && types.items[plain] != POLYHEDRON) {
        plain++;
    }
    good = good && (plain == count || read_polyhedra(d, piece, count, &polyhedra)) &&
           add_typed_cells(d->file, types, &cells, &polyhedra, d->error);
    arena_free(&d->arena);
    return good;
}

static bool begin(VtkFile *d, const Element *piece) {
    size_t count;
    return attribute_count(d, piece, "NumberOfPoints", NULL, &count) &&
           begin_with_points(d, piece, count);
}

bool read_unstructured_piece(VtkFile *d, const Element *piece) {
    return begin(d, piece) && add_cells(d, piece) && add_piece_arrays(d, piece, NULL);
}

bool read_polygonal_piece(VtkFile *d, const Element *piece) {
    static const char *const COUNTS[] = {"NumberOfVerts", "NumberOfLines", "NumberOfPolys",
                                         "NumberOfStrips"};
    bool good = begin(d, piece);
    for (PolygonalKind kind = VERTS; good && kind < POLYGONAL_KINDS; kind++) {
        Lists cells;
        size_t count;
        good = attribute_count(d, piece, COUNTS[kind], "0", &count) &&
               read_cells(d, piece, COUNTS[kind] + strlen("NumberOf"), count, &cells) &&
               add_polygonal_cells(d->file, kind, &cells, d->error);
        arena_free(&d->arena);
    }
    return good && add_piece_arrays(d, piece, NULL);
}
