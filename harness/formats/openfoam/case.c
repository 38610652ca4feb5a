/* An OpenFOAM case. A time is read from the case's own folder if that has it, and else from those
 * of its processors. */
#include "harness/base/files.h"
#include "harness/base/sorting.h"
#include "harness/formats/mesh_series.h"
#include "harness/formats/openfoam/folders.h"

#include <stdlib.h>
#include <string.h>

static const char PROCESSOR[] = "processor";

typedef struct {
    CaseFolder *folders; /* its own, then each processor's, then collated ones */
    PolyMesh *meshes;    /* that each had at the last time that was read */
    size_t count;
    size_t processors;
    double *times; /* of all the folders, rising, each once */
    size_t time_count;
    Arena arena;
    Seam *seams; /* of the time that is being read */
    size_t seam_count;
} FoamCase;

static void foam_case_release(void *index) {
    FoamCase *c = index;
    for (size_t f = 0; c->meshes != NULL && f < c->count; f++) {
        poly_mesh_free(&c->meshes[f]);
    }
    free(c->meshes);
    free(c->folders);
    free(c->times);
    free(c->seams);
    arena_free(&c->arena);
    free(c);
}

static bool is_processor(const char *name) {
    const char *number = starts_with(name, PROCESSOR) ? name + strlen(PROCESSOR) : "";
    return number[0] != '\0' && number[strspn(number, "0123456789")] == '\0';
}

/* processors4, or processors4_0-1 for a part of them. */
bool foam_is_collated(const char *name) {
    const size_t length = strlen("processors");
    return starts_with(name, "processors") &&
           name[length + strspn(name + length, "0123456789_-")] == '\0';
}

bool foam_is_piece(const char *name) {
    return is_processor(name) || foam_is_collated(name);
}

static bool add_folders(DataFile *file, FoamCase *c, const char *path, const Words *names,
                        bool (*is_wanted)(const char *), Error *error) {
    bool good = true;
    for (size_t i = 0; good && i < names->count; i++) {
        if (is_wanted(names->items[i]) && foam_has_folder(path, names->items[i])) {
            const char *inside = arena_keep(&c->arena, path_join(path, names->items[i]));
            good = case_folder_list(file, &c->arena, inside, APPEND(c->folders, c->count), error);
        }
    }
    return good;
}

/* Shorter first, which puts processor9 before processor10. */
static int by_number(const void *a, const void *b) {
    const char *first = ((const CaseFolder *)a)->path;
    const char *second = ((const CaseFolder *)b)->path;
    const int longer = ORDER_OF(strlen(first), strlen(second));
    return longer != 0 ? longer : strcmp(first, second);
}

static bool list_case(DataFile *file, const char *path, FoamCase *c, Error *error) {
    AUTO(words_free) Words names = {0};
    if (!case_folder_list(file, &c->arena, path, APPEND(c->folders, c->count), error) ||
        !list_folder(path, &names, error) ||
        !add_folders(file, c, path, &names, is_processor, error)) {
        return false;
    }
    c->processors = c->count - 1;
    qsort(c->folders + 1, c->processors, sizeof *c->folders, by_number);
    return add_folders(file, c, path, &names, foam_is_collated, error);
}

static bool missing(const FoamCase *c, size_t processor, Error *error) {
    return fail(error, "%s: it is decomposed, and processor%zu is missing", c->folders[0].path,
                processor);
}

/* A mesh is kept only for a caller that may come back for other times. */
static void release_mesh(const DataFile *file, const FoamCase *c, PolyMesh *mesh) {
    if (file->memo == NULL || c->time_count < 2) {
        poly_mesh_free(mesh);
    }
}

static bool read_processor(DataFile *file, FoamCase *c, size_t number, const TimeFolder *chosen,
                           Error *error) {
    const CaseFolder *folder = &c->folders[1 + number];
    const TimeFolder *at = chosen != NULL ? case_folder_at(folder, chosen->time) : NULL;
    AUTO_FREE char *name = formatted("%s%zu", PROCESSOR, number);
    PolyMesh *mesh = &c->meshes[1 + number];
    if (!same_text(path_name(folder->path), name)) {
        return missing(c, number, error);
    }
    if (chosen != NULL && at == NULL) {
        return fail(error, "%s: it lacks the time of %s", folder->path, chosen->path);
    }
    if (!case_folder_read(file, folder, at, mesh, error)) {
        return false;
    }
    for (size_t i = 0; i < mesh->seam_count; i++) {
        if (mesh->seams[i].own != number) {
            return fail(error, "%s: its patches are those of another processor", folder->path);
        }
        if (mesh->seams[i].other >= c->processors) {
            return missing(c, mesh->seams[i].other, error);
        }
        *APPEND(c->seams, c->seam_count) = mesh->seams[i];
    }
    release_mesh(file, c, mesh);
    return true;
}

static uint64_t pair_of(const Seam *seam) {
    const uint64_t own = seam->own;
    const uint64_t other = seam->other;
    return own < other ? own << 32 | other : other << 32 | own;
}

static int by_pair(const void *a, const void *b) {
    return ORDER_OF(pair_of(a), pair_of(b));
}

/* A folder that is left from another decomposition shows here. */
static bool seams_agree(const FoamCase *c, Error *error) {
    int64_t balance = 0;
    if (c->seams != NULL) {
        qsort(c->seams, c->seam_count, sizeof *c->seams, by_pair);
    }
    for (size_t i = 0; c->seams != NULL && i < c->seam_count; i++) {
        const Seam *seam = &c->seams[i];
        balance += seam->own < seam->other ? (int64_t)seam->faces : -(int64_t)seam->faces;
        if (balance != 0 && (i + 1 == c->seam_count || by_pair(seam, seam + 1) != 0)) {
            return fail(error, "%s: processor%zu and processor%zu disagree on the faces they share",
                        c->folders[0].path, (size_t)seam->own, (size_t)seam->other);
        }
    }
    return true;
}

static bool read_decomposed(DataFile *file, FoamCase *c, const TimeFolder *chosen, Error *error) {
    for (size_t f = 1 + c->processors; f < c->count; f++) {
        if (chosen == NULL || case_folder_at(&c->folders[f], chosen->time) != NULL) {
            return fail(error, "%s: it is collated, which is not read; run reconstructPar",
                        c->folders[f].path);
        }
    }
    c->seam_count = 0;
    for (size_t p = 0; p < c->processors; p++) {
        if (!read_processor(file, c, p, chosen, error)) {
            return false;
        }
    }
    return seams_agree(c, error);
}

static bool read_undivided(DataFile *file, const FoamCase *c, const TimeFolder *at, Error *error) {
    const CaseFolder *folder = &c->folders[0];
    PolyMesh *mesh = &c->meshes[0];
    AUTO_FREE char *real = path_absolute(folder->path);
    if (!case_folder_read(file, folder, at, mesh, error)) {
        return false;
    }
    if (is_processor(path_name(folder->path))) {
        file->whole = arena_keep(&file->arena, path_folder(folder->path));
    } else if (is_processor(path_name(real)) || mesh->seam_count > 0) {
        file->whole = arena_keep(&file->arena, path_folder(real));
    }
    release_mesh(file, c, mesh);
    return true;
}

static const char *folder_of(const DataFile *file, Arena *arena) {
    const bool marker = has_ending(file->path, ".foam") && !is_folder(file->path);
    char *path = arena_keep(arena, marker ? path_folder(file->path) : copy_of(file->path));
    for (size_t length = strlen(path); length > 1 && path[length - 1] == '/'; length--) {
        path[length - 1] = '\0';
    }
    return path;
}

/* By its default scheme in time. */
static bool is_steady(DataFile *file, const char *folder) {
    AUTO_FREE char *path = foam_find(folder, "system/fvSchemes");
    AUTO(text_free) Text bytes = {0};
    FoamStream s;
    Error unused;
    if (path == NULL || !foam_open(file, path, &bytes, &s, &unused)) {
        return false;
    }
    for (FoamToken token = foam_next(&s); token.length > 0; token = foam_next(&s)) {
        if (foam_is(token, "default") &&
            (foam_take(&s, "steadyState") || foam_take(&s, "localEuler"))) {
            return true;
        }
    }
    return false;
}

static bool read_one_time(void *index, DataFile *file, Error *error) {
    FoamCase *c = index;
    const CaseFolder *top = &c->folders[0];
    const TimeFolder *chosen = NULL;
    if (c->time_count > 0 &&
        !foam_choose_time(file, c->folders, c->count, c->times, c->time_count, &chosen, error)) {
        return false;
    }
    const bool own = chosen != NULL
                         ? case_folder_at(top, chosen->time) != NULL
                         : c->count == 1 || foam_has_folder(top->path, "constant/polyMesh");
    file->counts_iterations = file->wants_extras && is_steady(file, top->path);
    if (!own) {
        return read_decomposed(file, c, chosen, error);
    }
    return read_undivided(file, c, chosen, error) &&
           (chosen == NULL ||
            foam_add_unreconstructed(file, chosen, c->folders + 1, c->processors, error));
}

static bool read_case(Text *bytes, DataFile *file, Error *error) {
    (void)bytes;
    FoamCase *c = NEW(FoamCase, 1);
    if (!list_case(file, folder_of(file, &c->arena), c, error)) {
        foam_case_release(c);
        return false;
    }
    for (size_t f = 0; f < c->count; f++) {
        for (size_t t = 0; t < c->folders[f].time_count; t++) {
            *APPEND(c->times, c->time_count) = c->folders[f].times[t].time;
        }
    }
    c->meshes = NEW(PolyMesh, c->count);
    c->time_count = c->times != NULL ? sort_distinct_times(c->times, c->time_count) : 0;
    return series_read(
        file, (SeriesMemo){.index = c, .release = foam_case_release, .read_time = read_one_time},
        error);
}

static bool recognises_folder(const char *path) {
    return foam_has_folder(path, "constant/polyMesh") ||
           foam_has_folder(path, "processor0/constant/polyMesh");
}

const Format OPENFOAM_FORMAT = {.noun = "an OpenFOAM case",
                                .content = A_MESH,
                                .endings = (const char *const[]){".foam", NULL},
                                .read = read_case,
                                .name = "openfoam",
                                .opens_itself = true,
                                .recognises_folder = recognises_folder,
                                .is_piece = foam_is_piece,
                                .use_of = foam_use_of,
                                .split_alike = foam_split_alike};
