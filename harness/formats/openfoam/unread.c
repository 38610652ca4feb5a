/* Which files of a case its reader reads, so that the others are not passed over. */
#include "harness/base/files.h"
#include "harness/formats/openfoam/folders.h"

#include <string.h>

static char *first_step(const char *name) {
    return formatted("%.*s", (int)strcspn(name, "/"), name);
}

static const char *after_first_step(const char *name) {
    return strchr(name, '/') != NULL ? strchr(name, '/') + 1 : "";
}

static bool has_file(const char *folder, const char *name) {
    AUTO_FREE char *path = foam_find(folder, name);
    return path != NULL;
}

static CaseFolder listed(Arena *arena, const char *path) {
    CaseFolder folder = {0};
    /* The reader reports any failure. */
    case_folder_list(&(DataFile){0}, arena, path, &folder, IGNORED_ERROR);
    return folder;
}

/* It is not if each time has its own, or if only the processors have times. */
static bool constant_mesh_is_read(const char *path, int mesh_file) {
    AUTO(arena_free) Arena arena = {0};
    const CaseFolder own = listed(&arena, path);
    if (own.time_count > 0) {
        return own.times[0].mesh_times[mesh_file] == 0;
    }
    return listed(&arena, arena_keep(&arena, path_join(path, "processor0"))).time_count == 0;
}

static bool has_spare_step(const char *name) {
    AUTO_FREE char *first = first_step(name);
    return name[0] != '\0' && (foam_is_spare(first) || has_spare_step(after_first_step(name)));
}

/* Of a folder that is read as an undivided case. */
static bool is_read_in(const char *folder, const char *name) {
    AUTO_FREE char *plain = without_gz(name);
    AUTO_FREE char *plain_path = path_join(folder, plain);
    AUTO_FREE char *first = first_step(plain);
    const char *rest = after_first_step(plain);
    const int mesh_file = position_in(MESH_NAMES, rest);
    double time;
    if (rest[0] == '\0' || (!same_text(plain, name) && path_exists(plain_path))) {
        return false;
    }
    if (same_text(first, "constant")) {
        return mesh_file >= 0 && constant_mesh_is_read(folder, mesh_file);
    }
    return foam_is_time(first, &time) &&
           (starts_with(rest, "polyMesh/") ? mesh_file >= 0 : !has_spare_step(rest));
}

FileUse foam_use_of(const char *folder, const char *name) {
    AUTO_FREE char *first = first_step(name);
    if (!foam_is_piece(first)) {
        return !foam_is_collated(path_name(folder)) && is_read_in(folder, name) ? FILE_IS_READ
                                                                                : FILE_IS_UNREAD;
    }
    AUTO_FREE char *inside = without_gz(after_first_step(name));
    AUTO_FREE char *time = first_step(inside);
    AUTO_FREE char *piece = path_join(folder, first);
    if (inside[0] != '\0' && (ends_with(inside, "ProcAddressing") || has_file(folder, inside))) {
        return FILE_IS_OF_THE_SPLIT;
    }
    const bool reconstructed = !same_text(time, "constant") && foam_has_folder(folder, time);
    return reconstructed ? FILE_IS_UNREAD : foam_use_of(piece, after_first_step(name));
}

bool foam_split_alike(const char *piece, const char *other) {
    static const char MAP[] = "constant/polyMesh/cellProcAddressing";
    AUTO_FREE char *own = foam_find(piece, MAP);
    AUTO_FREE char *theirs = foam_find(other, MAP);
    return own != NULL && theirs != NULL && same_bytes(own, theirs);
}

/* One that cannot be opened may be a field. */
static bool may_be_field_file(DataFile *file, const char *path) {
    AUTO(text_free) Text bytes = {0};
    FoamStream s;
    return !is_folder(path) &&
           (!foam_open(file, path, &bytes, &s, IGNORED_ERROR) ||
            (foam_may_have_header(&s) && foam_header(&s) &&
             memmem(s.class_name.text, s.class_name.length, "Field", strlen("Field")) != NULL));
}

static bool add_unreconstructed(DataFile *file, const char *name, const CaseFolder *processors,
                                size_t count, double time, Error *error) {
    AUTO(text_free) Text digests = {0};
    for (size_t p = 0; file->wants_all && p < count; p++) {
        const TimeFolder *at = case_folder_at(&processors[p], time);
        AUTO_FREE char *path = at != NULL ? foam_find(at->path, name) : NULL;
        AUTO(text_free) Text bytes = {0};
        if (path != NULL && !foam_open(file, path, &bytes, &(FoamStream){0}, error)) {
            return false;
        }
        text_add(&digests, hash_bytes(text_string(&bytes), bytes.length).text);
    }
    piece_add_unread_field(file, name,
                           "only the processor folders hold it, and the case's own folder has "
                           "other fields of that time; run reconstructPar for it too",
                           digests.data, digests.length);
    return true;
}

bool foam_add_unreconstructed(DataFile *file, const TimeFolder *own, const CaseFolder *processors,
                              size_t count, Error *error) {
    const TimeFolder *first = count > 0 ? case_folder_at(processors, own->time) : NULL;
    AUTO(words_free) Words names = {0};
    bool good = first == NULL || list_folder(first->path, &names, error);
    for (size_t i = 0; good && i < names.count; i++) {
        AUTO_FREE char *name = without_gz(names.items[i]);
        AUTO_FREE char *path = path_join(first->path, names.items[i]);
        good = foam_is_spare(name) || has_file(own->path, name) || !may_be_field_file(file, path) ||
               add_unreconstructed(file, name, processors, count, own->time, error);
    }
    return good;
}
