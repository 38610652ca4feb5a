/* Hands one step of a VTKHDF mesh to the builder, with a piece for each partition. Each dataset is
 * read once for the whole step, since a compressed chunk may span many partitions. */
#include "harness/formats/hdf5/vtkhdf/vtkhdf.h"

#ifdef MACHGATE_HDF5_SONAME
#include <stdlib.h>

/* All that a mesh has at one step. */
typedef struct {
    DataFile *file;
    const MeshGroup *mesh;
    size_t step;
    double *points;
    int64_t *types;
    int64_t *items[LIST_KINDS];
    int64_t *offsets[LIST_KINDS];
    Arena geometry; /* owns all of those */
    VtkArray *arrays;
} MeshStep;

static void mesh_step_free(MeshStep *m) {
    for (size_t i = 0; i < m->mesh->array_count; i++) {
        vtk_array_free(&m->arrays[i]);
    }
    free(m->arrays);
    arena_free(&m->geometry);
}

/* How many of the step's rows come before its partition `part`. */
static size_t rows_before(const MeshStep *m, const SharedRows *rows, size_t part) {
    const size_t *sums = rows->sums + m->mesh->first_parts[m->step];
    return sums[part] - sums[0];
}

static size_t rows_in(const MeshStep *m, const SharedRows *rows, size_t part) {
    return rows_before(m, rows, part + 1) - rows_before(m, rows, part);
}

static Slab slab_of_step(const MeshStep *m, const SharedRows *rows) {
    Slab slab = slab_of_all(&rows->stored->extent);
    slab.start[0] = rows->starts[m->step];
    slab.extent.sizes[0] = rows_before(m, rows, m->mesh->part_counts[m->step]);
    return slab;
}

static bool read_integers(MeshStep *m, const SharedRows *rows, int64_t **values, Error *error) {
    if (rows->stored == NULL) {
        return true;
    }
    const Slab slab = slab_of_step(m, rows);
    const bool good = stored_integers(m->file, rows->stored, &slab, values, error);
    arena_keep(&m->geometry, *values);
    return good;
}

static bool read_offsets(MeshStep *m, size_t kind, Error *error) {
    const SharedRows *rows = &m->mesh->lists[kind].offsets;
    const size_t parts = m->mesh->part_counts[m->step];
    /* In parallel, VTK does not write the offsets of a kind of cell that no partition has. */
    if (rows->stored != NULL && rows_before(m, rows, parts) == parts) {
        const Slab slab = slab_of_step(m, rows);
        if (!stored_is_written(rows->stored, &slab)) {
            m->offsets[kind] = TAKE(&m->geometry, int64_t, parts);
            return true;
        }
    }
    return read_integers(m, rows, &m->offsets[kind], error);
}

static bool read_geometry(MeshStep *m, Error *error) {
    const MeshGroup *mesh = m->mesh;
    const Slab slab = slab_of_step(m, &mesh->points);
    HOLD_LIBRARIES;
    bool good = stored_numbers(m->file, mesh->points.stored, &slab, &m->points, error);
    arena_keep(&m->geometry, m->points);
    for (size_t kind = 0; good && kind < LIST_KINDS; kind++) {
        good = read_integers(m, &mesh->lists[kind].items, &m->items[kind], error) &&
               read_offsets(m, kind, error);
    }
    return good && read_integers(m, &mesh->types, &m->types, error);
}

/* The lists of one partition. There are none if the mesh lacks their datasets. */
static bool lists_of_part(const MeshStep *m, size_t kind, size_t part, Lists *lists, Error *error) {
    const SharedLists *shared = &m->mesh->lists[kind];
    *lists = (Lists){0};
    if (m->offsets[kind] == NULL) {
        return true;
    }
    const char *name = shared->offsets.stored->place + strlen(m->file->path) + strlen(": ");
    int64_t *offsets = m->offsets[kind] + rows_before(m, &shared->offsets, part);
    lists->items.items = m->items[kind] + rows_before(m, &shared->items, part);
    lists->items.count = rows_in(m, &shared->items, part);
    lists->ends = (Indices){offsets + 1, rows_in(m, &shared->offsets, part) - 1};
    return (offsets[0] == 0 || fail(error, "%s: partition %zu starts at %" PRId64 ", and not at 0",
                                    shared->offsets.stored->place, part, offsets[0])) &&
           lists_fit(m->file, name, lists, error);
}

static bool add_unstructured_cells(const MeshStep *m, size_t part, Error *error) {
    const MeshGroup *mesh = m->mesh;
    const Indices types = {m->types + rows_before(m, &mesh->types, part),
                           rows_in(m, &mesh->types, part)};
    Lists cells;
    Polyhedra polyhedra = {.numbered = true};
    for (size_t cell = 0; m->offsets[FACES_OF_CELLS] == NULL && cell < types.count; cell++) {
        if (types.items[cell] == POLYHEDRON) {
            return fail(error, "%s: cell %zu is a polyhedron, and %s has no PolyhedronToFaces",
                        m->file->path, cell, mesh->path);
        }
    }
    return lists_of_part(m, NODES_OF_CELLS, part, &cells, error) &&
           lists_of_part(m, NODES_OF_FACES, part, &polyhedra.faces, error) &&
           lists_of_part(m, FACES_OF_CELLS, part, &polyhedra.of_cells, error) &&
           add_typed_cells(m->file, types, &cells, &polyhedra, error);
}

static bool begin_piece(const MeshStep *m, size_t part, Error *error) {
    const MeshGroup *mesh = m->mesh;
    if (mesh->type == IMAGE_DATA) {
        return begin_image(m->file, &mesh->extent, &mesh->frame, error) &&
               piece_add_block(m->file, mesh->extent.nodes, error);
    }
    if (!piece_begin(m->file, m->file->path, m->points + 3 * rows_before(m, &mesh->points, part),
                     rows_in(m, &mesh->points, part), error)) {
        return false;
    }
    if (mesh->type == UNSTRUCTURED_GRID) {
        return add_unstructured_cells(m, part, error);
    }
    bool good = true;
    for (PolygonalKind kind = VERTS; good && kind < POLYGONAL_KINDS; kind++) {
        Lists cells;
        good = lists_of_part(m, kind, part, &cells, error) &&
               add_polygonal_cells(m->file, kind, &cells, error);
    }
    return good;
}

/* Each array is read for the first partition and freed after the last. */
static bool add_array(const MeshStep *m, size_t i, size_t part, Error *error) {
    const MeshArray *array = &m->mesh->arrays[i];
    if (part == 0) {
        const Slab slab = slab_of_step(m, &array->rows);
        m->arrays[i] = (VtkArray){.name = array->name, .components = array->components};
        if (!vtkhdf_read_array(m->file, array->rows.stored, &slab, &m->arrays[i], error)) {
            return false;
        }
    }
    VtkArray share = m->arrays[i];
    if (share.numbers.problem == NULL && m->mesh->type != IMAGE_DATA) {
        share.numbers.values += array->components * rows_before(m, &array->rows, part);
        share.numbers.count = array->components * rows_in(m, &array->rows, part);
    }
    const bool good = vtk_add_to_piece(m->file, &share, array->part, error);
    if (part + 1 == m->mesh->part_counts[m->step]) {
        vtk_array_free(&m->arrays[i]);
    }
    return good;
}

bool vtkhdf_add_mesh(DataFile *file, const MeshGroup *mesh, size_t step, Error *error) {
    AUTO(mesh_step_free) MeshStep m = {file, mesh, mesh->has_steps ? step : 0};
    const size_t parts = mesh->part_counts[m.step];
    m.arrays = NEW(VtkArray, mesh->array_count);
    bool good = mesh->type == IMAGE_DATA || read_geometry(&m, error);
    for (size_t part = 0; good && part < parts; part++) {
        good = begin_piece(&m, part, error);
        if (part + 1 == parts) {
            arena_free(&m.geometry);
        }
        for (size_t i = 0; good && i < mesh->array_count; i++) {
            good = add_array(&m, i, part, error);
        }
    }
    return good;
}

#endif
