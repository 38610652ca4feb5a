/* Finds and reads the files of one folder at one time. */
#include "harness/base/files.h"
#include "harness/formats/openfoam/folders.h"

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

static bool find_mesh(const CaseFolder *folder, const TimeFolder *at, const char *constant,
                      Words *paths, Error *error) {
    const size_t *places = at != NULL ? at->mesh_times : (const size_t[MESH_FILES]){0};
    for (size_t f = 0; f < MESH_FILES; f++) {
        char *path =
            foam_find(places[f] > 0 ? folder->times[places[f] - 1].path : constant, MESH_NAMES[f]);
        if (path == NULL) {
            return fail(error, "%s: it has no mesh: constant/%s is missing", folder->path,
                        MESH_NAMES[f]);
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

bool foam_is_spare(const char *name) {
    static const char *const ENDINGS[] = {"~", "#", ".orig", ".bak", ".BAK", ".old", ".save"};
    bool spare = name[0] == '.';
    for (size_t i = 0; i < COUNT(ENDINGS); i++) {
        spare = spare || ends_with(name, ENDINGS[i]);
    }
    return spare;
}

static bool read_entry(DataFile *file, const char *path, const char *name, size_t depth,
                       PolyMesh *mesh, Error *error);

/* `inside` is the folder's own path within that of the time, and ends in a slash unless it is "".
 */
static bool read_folder(DataFile *file, const char *folder, const char *inside, size_t depth,
                        PolyMesh *mesh, Error *error) {
    AUTO(words_free) Words names = {0};
    bool good = list_folder(folder, &names, error);
    for (size_t i = 0; good && i < names.count; i++) {
        AUTO_FREE char *path = path_join(folder, names.items[i]);
        AUTO_FREE char *own = without_gz(names.items[i]);
        const bool packed = !same_text(own, names.items[i]);
        AUTO_FREE char *name = formatted("%s%s", inside, own);
        good = foam_is_spare(own) || (packed && sorted_words_have(&names, own)) ||
               read_entry(file, path, name, depth, mesh, error);
    }
    return good;
}

static bool read_entry(DataFile *file, const char *path, const char *name, size_t depth,
                       PolyMesh *mesh, Error *error) {
    enum { DEEPEST = 6 };
    AUTO(text_free) Text bytes = {0};
    if (is_folder(path)) {
        AUTO_FREE char *inside = formatted("%s/", name);
        return !file->wants_all || same_text(name, "polyMesh") ||
               ((depth < DEEPEST || fail(error, "%s: folders nest over %d deep", path, DEEPEST)) &&
                read_folder(file, path, inside, depth + 1, mesh, error));
    }
    /* A processor's is a link, which leads nowhere once the case's own time is removed. */
    if (same_text(name, "uniform")) {
        return true;
    }
    FoamStream s;
    return foam_open(file, path, &bytes, &s, error) &&
           (depth == 0 ? foam_add_field(&s, name, mesh) : foam_keep_file(&s, name));
}

static bool is_only_folder_of_its_time(const CaseFolder *folder, const TimeFolder *at,
                                       Error *error) {
    const size_t place = (size_t)(at - folder->times);
    for (size_t t = place - (place > 0); t <= place + 1 && t < folder->time_count; t++) {
        if (t != place && folder->times[t].time == at->time) {
            return fail(error, "%s: it has the same time as %s", at->path, folder->times[t].path);
        }
    }
    return true;
}

bool case_folder_read(DataFile *file, const CaseFolder *folder, const TimeFolder *at,
                      PolyMesh *mesh, Error *error) {
    AUTO_FREE char *constant = path_join(folder->path, "constant");
    AUTO(words_free) Words paths = {0};
    return (at == NULL || is_only_folder_of_its_time(folder, at, error)) &&
           has_no_regions(file, constant, error) &&
           (at == NULL || has_no_regions(file, at->path, error)) &&
           find_mesh(folder, at, constant, &paths, error) &&
           poly_mesh_read(mesh, file, &paths, error) &&
           (at == NULL || read_folder(file, at->path, "", 0, mesh, error));
}
