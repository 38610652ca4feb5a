#include "harness/formats/hdf5/vtkhdf/vtkhdf.h"

#include "harness/base/files.h"
#include "harness/formats/mesh_series.h"

#include <stdlib.h>

#ifdef MACHGATE_HDF5_SONAME

/* A file of another of VTKHDF's types, such as a hyper tree grid, is left to be read as plain HDF5,
 * so that `compare` still judges its numbers. */
static bool confirms(const char *path) {
    AUTO(data_file_free) DataFile scratch = {path};
    HOLD_LIBRARIES;
    HANDLE root = hdf5_open_file(path, IGNORED_ERROR);
    if (root < 0) {
        return has_ending(path, ".vtkhdf"); /* reading it will say what is wrong */
    }
    if (!hdf5_read_attributes(&scratch, root, "VTKHDF", IGNORED_ERROR)) {
        return false;
    }
    const NamedArray *type = archive_find(&scratch.attributes, "VTKHDF@Type");
    return type == NULL || vtkhdf_reads_type(type->text);
}

static void release(void *index) {
    HOLD_LIBRARIES;
    vtkhdf_free(index);
    free(index);
}

static bool read_one_time(void *index, DataFile *file, Error *error) {
    const Vtkhdf *v = index;
    Timeline chosen;
    bool good = timeline_choose(&v->timeline, file, &chosen, error);
    const size_t step = chosen.count > 0 ? chosen.steps[0] : 0;
    for (size_t i = 0; good && i < v->mesh_count; i++) {
        good = vtkhdf_add_mesh(file, &v->meshes[i], step, error);
    }
    return good && vtkhdf_add_loose(file, v, step, error);
}

static bool open_and_check(Vtkhdf *v, const DataFile *file, Error *error) {
    HOLD_LIBRARIES;
    return vtkhdf_open(v, file, error) && vtkhdf_find_layout(v, error);
}

/* In parallel, VTK writes NAME_part0.vtkhdf and so on, and NAME.vtkhdf joins them. Gives that last
 * path if this is one of several such parts, or else NULL. */
static const char *main_file_of(DataFile *file) {
    const char *mark = strrchr(file->path, '_');
    if (mark == NULL || !starts_with(mark, "_part")) {
        return NULL;
    }
    const int stem = (int)(mark - file->path);
    const char *ending = mark + strlen("_part") + strspn(mark + strlen("_part"), "0123456789");
    AUTO_FREE char *second = formatted("%.*s_part1%s", stem, file->path, ending);
    const char *whole = arena_printf(&file->arena, "%.*s%s", stem, file->path, ending);
    return path_exists(whole) && path_exists(second) ? whole : NULL;
}

static bool read_vtkhdf(Text *bytes, DataFile *file, Error *error) {
    Vtkhdf *v = NEW(Vtkhdf, 1);
    (void)bytes;
    if (!open_and_check(v, file, error)) {
        release(v);
        return false;
    }
    if (file->asks_if_piece && file->depth == 0) {
        file->whole = main_file_of(file);
    }
    return series_read(
        file, (SeriesMemo){.index = v, .release = release, .read_time = read_one_time}, error);
}

#else

static bool confirms(const char *path) {
    return has_ending(path, ".vtkhdf");
}

static bool read_vtkhdf(Text *bytes, DataFile *file, Error *error) {
    (void)bytes;
    return library_load(&(Library){"libhdf5"}, file->path, error);
}

#endif

const Format VTKHDF_FORMAT = {.noun = "a VTKHDF file",
                              .content = A_MESH,
                              .endings = (const char *const[]){".vtkhdf", NULL},
                              .recognises = hdf5_has_signature,
                              .confirms = confirms,
                              .read = read_vtkhdf,
                              .name = "vtkhdf",
                              .opens_itself = true};
