#include "harness/base/files.h"
#include "harness/base/sorting.h"
#include "harness/formats/mesh_series.h"
#include "harness/formats/openfoam/folders.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

const char *const MESH_NAMES[MESH_FILES + 1] = {"polyMesh/points", "polyMesh/faces",
                                                "polyMesh/owner", "polyMesh/neighbour",
                                                "polyMesh/boundary"};

bool foam_is_time(const char *name, double *time) {
    const char *end = decimal_read(name, time);
    return name[strspn(name, "0123456789+-.eE")] == '\0' && *end == '\0' && isfinite(*time);
}

static int rising(const void *a, const void *b) {
    return ORDER_OF(((const TimeFolder *)a)->time, ((const TimeFolder *)b)->time);
}

/* A mesh that moves writes its points again, and one that changes writes all of its files. */
static void find_meshes(const CaseFolder *folder) {
    for (size_t t = 0; t < folder->time_count; t++) {
        TimeFolder *time = &folder->times[t];
        const bool has_mesh = foam_has_folder(time->path, "polyMesh");
        for (size_t f = 0; f < MESH_FILES; f++) {
            AUTO_FREE char *path = has_mesh ? foam_find(time->path, MESH_NAMES[f]) : NULL;
            time->mesh_times[f] = path != NULL ? t + 1 : t > 0 ? time[-1].mesh_times[f] : 0;
        }
    }
}

bool case_folder_list(const DataFile *file, Arena *arena, const char *path, CaseFolder *folder,
                      Error *error) {
    AUTO(words_free) Words names = {0};
    if (!data_file_may_read(file, path, error) || !list_folder(path, &names, error)) {
        return false;
    }
    *folder = (CaseFolder){path, TAKE(arena, TimeFolder, names.count)};
    for (size_t i = 0; i < names.count; i++) {
        double time = 0.0;
        if (foam_is_time(names.items[i], &time) && foam_has_folder(path, names.items[i])) {
            folder->times[folder->time_count++] =
                (TimeFolder){time, arena_keep(arena, path_join(path, names.items[i]))};
        }
    }
    qsort(folder->times, folder->time_count, sizeof *folder->times, rising);
    find_meshes(folder);
    return true;
}

const TimeFolder *case_folder_at(const CaseFolder *folder, double time) {
    const TimeFolder wanted = {time};
    return bsearch(&wanted, folder->times, folder->time_count, sizeof wanted, rising);
}

bool foam_stored_time(FoamStream *s, double *time) {
    bool found = false;
    bool good = foam_header(s);
    while (good && foam_peek(s).length > 0) {
        if (foam_is(foam_next(s), "value")) {
            found = true;
            good = foam_scalar(s, time, &(Notation){0}) && foam_expect(s, ";");
        } else {
            good = foam_skip_entry(s);
        }
    }
    return good && foam_expect_end(s) &&
           (found || foam_fail(s, "it is cut short, or has no value"));
}

/* Half a unit in the last digit of a name. A plain 0 is where a later folder is copied to in order
 * to start from it, and is no rounded time. */
static double rounding_of(const char *name) {
    return same_text(name, "0") ? 0.0 : 0.5000001 * last_digit_unit(spelling_of(name));
}

static bool exact_time(DataFile *file, const TimeFolder *folder, double *time, Error *error) {
    AUTO_FREE char *path = foam_find(folder->path, "uniform/time");
    AUTO(text_free) Text bytes = {0};
    double stored = folder->time;
    FoamStream s;
    if (path != NULL &&
        !(foam_open(file, path, &bytes, &s, error) && foam_stored_time(&s, &stored))) {
        return false;
    }
    const bool agrees = fabs(stored - folder->time) <= rounding_of(path_name(folder->path));
    *time = agrees ? stored : folder->time;
    return true;
}

static const TimeFolder *first_at(const CaseFolder *folders, size_t count, double time) {
    const TimeFolder *found = NULL;
    for (size_t f = 0; found == NULL && f < count; f++) {
        found = case_folder_at(&folders[f], time);
    }
    return found;
}

bool foam_choose_time(DataFile *file, const CaseFolder *folders, size_t folder_count,
                      const double *named, size_t count, const TimeFolder **chosen, Error *error) {
    const bool wanted = file->timed || file->time_depth > 0;
    const size_t place = wanted ? nearest_time(named, count, file->time) : count - 1;
    double exact = 0.0;
    if (!exact_time(file, first_at(folders, folder_count, named[place]), &exact, error)) {
        return false;
    }
    /* When `compare` comes back for a time, it asks for it by the folder's name. */
    const bool recalled = series_is_recalled(file);
    const size_t first = recalled && place > 0 ? place - 1 : 0;
    const size_t end = recalled && place + 1 < count ? place + 2 : count;
    AUTO_FREE double *times = duplicate(named + first, end - first, sizeof *named);
    if (nearest_time(named, count, exact) == place && !(recalled && file->time == named[place])) {
        times[place - first] = exact;
    }
    size_t found = 0;
    if (!data_file_choose_time(file, times, end - first, &found, error)) {
        return false;
    }
    *chosen = first_at(folders, folder_count, named[first + found]);
    return true;
}
