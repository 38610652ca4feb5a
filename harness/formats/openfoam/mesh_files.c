/* Reads the files of a mesh side by side, or not again if an earlier time had the same ones. */
#include "harness/base/files.h"
#include "harness/base/helpers.h"
#include "harness/formats/openfoam/poly_mesh.h"

/* One of the mesh's files, which a helper may read. */
typedef struct {
    DataFile budget; /* a copy of the case's, which only counts the bytes that this file takes */
    const char *path;
    PolyMesh *mesh;
    Text bytes;
    FoamStream stream;
    Error error;
    bool good;
} MeshReading;

static void read_lists(void *context, size_t first, size_t end) {
    for (size_t f = first; f < end; f++) {
        MeshReading *r = (MeshReading *)context + f;
        r->good = foam_open(&r->budget, r->path, &r->bytes, &r->stream, &r->error) &&
                  poly_mesh_read_lists(r->mesh, (MeshFile)f, &r->stream);
    }
}

static bool finish_reading(DataFile *file, MeshReading *r, MeshFile which, size_t spent_before,
                           Error *error) {
    if (!r->good) {
        return fail(error, "%s", r->error.text);
    }
    r->stream.file = file;
    r->stream.error = error;
    return data_file_reserve(file, r->budget.spent - spent_before, 1, error) &&
           poly_mesh_finish_file(r->mesh, which, &r->stream);
}

static bool read_long_files(PolyMesh *mesh, DataFile *file, const Words *paths, Error *error) {
    AUTO_FREE MeshReading *readings = NEW(MeshReading, BOUNDARY_FILE);
    const size_t spent_before = file->spent;
    for (size_t f = 0; f < BOUNDARY_FILE; f++) {
        readings[f] = (MeshReading){.budget = *file, .path = paths->items[f], .mesh = mesh};
        readings[f].budget.arena = (Arena){0};
        readings[f].budget.on_disk_files = (NameIndex){0};
    }
    with_helpers(BOUNDARY_FILE, 1, read_lists, readings);
    bool good = true;
    for (size_t f = 0; f < BOUNDARY_FILE; f++) {
        good = good && finish_reading(file, &readings[f], (MeshFile)f, spent_before, error);
        text_free(&readings[f].bytes);
        name_index_free(&readings[f].budget.on_disk_files);
        arena_free(&readings[f].budget.arena);
    }
    mesh->spent = file->spent - spent_before;
    if (good) {
        words_extend(&mesh->paths, paths);
    }
    return good;
}

static bool has_long_files(const PolyMesh *mesh, const Words *paths) {
    bool same = mesh->paths.count > 0;
    for (size_t f = 0; same && f < BOUNDARY_FILE; f++) {
        same = same_text(mesh->paths.items[f], paths->items[f]);
    }
    return same;
}

bool poly_mesh_read(PolyMesh *mesh, DataFile *file, const Words *paths, Error *error) {
    for (size_t f = 0; f < BOUNDARY_FILE; f++) {
        data_file_note_size(file, paths->items[f]);
    }
    const bool known = has_long_files(mesh, paths);
    if (known) {
        poly_mesh_forget_boundary(mesh);
    } else {
        poly_mesh_free(mesh);
    }
    AUTO(text_free) Text bytes = {0};
    AUTO_FREE char *folder = path_folder(paths->items[POINTS_FILE]);
    FoamStream s;
    return (known ? data_file_reserve(file, mesh->spent, 1, error)
                  : read_long_files(mesh, file, paths, error)) &&
           foam_open(file, paths->items[BOUNDARY_FILE], &bytes, &s, error) &&
           poly_mesh_read_lists(mesh, BOUNDARY_FILE, &s) &&
           poly_mesh_finish_file(mesh, BOUNDARY_FILE, &s) &&
           poly_mesh_hand_over(mesh, file, folder, error);
}
