/* Finds and reads the files of one folder at one time. */
#include "harness/base/files.h"
#include "harness/formats/openfoam/folders.h"

#include <string.h>

static const char *const MESH_NAMES[MESH_FILES] = {"polyMesh/points", "polyMesh/faces",
                                                   "polyMesh/owner", "polyMesh/neighbour",
                                                   "polyMesh/boundary"};

bool foam_has_folder(const char *folder, const char *name) {
    AUTO_FREE char *path = path_join(folder, name);
    return is_folder(path);
}

static bool has_no_regions(const DataFile *file, const char *folder, Error *error) {
    AUTO(words_free) Words names = {0};
    if (is_folder(folder) &&
        !(data_file_may_read(file, folder, error) && list_folder(folder, &names, error))) {
        return false;
    }
    for (size_t i = 0; i < names.count; i++) {
        AUTO_FREE char *region = path_join(folder, names.items[i]);
        if (foam_has_folder(region, "polyMesh")) {
            return fail(error, "%s: it is a region of a multi-region case, which is not read",
                        region);
        }
    }
    return true;
}

/* A mesh that moves writes its points again, and one that changes writes all of its files.
 * `instances` has the constant folder, and then those of the times so far. */
static bool find_mesh(const Words *instances, const char *folder, Words *paths, Error *error) {
    size_t places[MESH_FILES];
    for (size_t f = 0; f < MESH_FILES; f++) {
        char *path = NULL;
        for (places[f] = instances->count; path == NULL && places[f] > 0;) {
            path = foam_find(instances->items[--places[f]], MESH_NAMES[f]);
        }
        if (path == NULL) {
            return fail(error, "%s: it has no mesh: constant/%s is missing", folder, MESH_NAMES[f]);
        }
        words_adopt(paths, path);
    }
    const size_t faces = places[FACES_FILE];
    for (size_t f = 0; f < BOUNDARY_FILE; f++) {
        if (places[f] < faces || (places[f] > faces && f != POINTS_FILE)) {
            return fail(error, "%s: it is of another time than %s, so a file is missing",
                        paths->items[f], paths->items[FACES_FILE]);
        }
    }
    return true;
}

static bool read_mesh(DataFile *file, const Words *paths, PolyMesh *mesh, Error *error) {
    for (size_t f = 0; f < MESH_FILES; f++) {
        AUTO(text_free) Text bytes = {0};
        if (!foam_load(file, paths->items[f], &bytes, error)) {
            return false;
        }
        FoamStream s = foam_stream(file, paths->items[f], &bytes);
        if (!poly_mesh_read(mesh, (MeshFile)f, &s, error)) {
            return false;
        }
    }
    AUTO_FREE char *folder = path_folder(paths->items[POINTS_FILE]);
    return poly_mesh_hand_over(mesh, file, folder, error);
}

/* A processor's `uniform` is a link, which leads nowhere once the case's own time is removed. */
static bool is_spare(const char *name) {
    static const char *const ENDINGS[] = {"~", "#", ".orig", ".bak", ".BAK", ".old", ".save"};
    bool spare = name[0] == '.' || same_text(name, "uniform");
    for (size_t i = 0; i < COUNT(ENDINGS); i++) {
        spare = spare || ends_with(name, ENDINGS[i]);
    }
    return spare;
}

static bool read_fields(DataFile *file, const char *folder, const PolyMesh *mesh, Error *error) {
    AUTO(words_free) Words names = {0};
    if (!list_folder(folder, &names, error)) {
        return false;
    }
    for (size_t i = 0; i < names.count; i++) {
        AUTO_FREE char *path = path_join(folder, names.items[i]);
        AUTO_FREE char *name = copy_of(names.items[i]);
        AUTO(text_free) Text bytes = {0};
        const bool packed = ends_with(name, ".gz");
        name[strlen(name) - (packed ? strlen(".gz") : 0)] = '\0';
        if (is_spare(name) || is_folder(path) || (packed && sorted_words_have(&names, name))) {
            continue;
        }
        if (!foam_load(file, path, &bytes, error)) {
            return false;
        }
        FoamStream s = foam_stream(file, path, &bytes);
        if (!foam_add_field(&s, name, mesh, error)) {
            return false;
        }
    }
    return true;
}

bool case_folder_read(DataFile *file, const CaseFolder *folder, const TimeFolder *at,
                      PolyMesh *mesh, Error *error) {
    AUTO(words_free) Words instances = {0};
    AUTO(words_free) Words paths = {0};
    words_adopt(&instances, path_join(folder->path, "constant"));
    for (size_t t = 0; at != NULL && t < folder->time_count; t++) {
        const TimeFolder *other = &folder->times[t];
        if (other != at && other->time == at->time) {
            return fail(error, "%s: it has the same time as %s", at->path, other->path);
        }
        if (other->time <= at->time) {
            words_add(&instances, other->path);
        }
    }
    return has_no_regions(file, instances.items[0], error) &&
           (at == NULL || has_no_regions(file, at->path, error)) &&
           find_mesh(&instances, folder->path, &paths, error) &&
           read_mesh(file, &paths, mesh, error) &&
           (at == NULL || read_fields(file, at->path, mesh, error));
}
