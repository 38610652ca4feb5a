/* What every reader keeps to: the limit on bytes, the folder that it may read in, and the time. */
#include "harness/base/files.h"
#include "harness/base/paths.h"
#include "harness/base/process.h"
#include "harness/base/size_limits.h"
#include "harness/base/sorting.h"
#include "harness/data/model/times.h"
#include "harness/formats/stated_time.h"

#include <math.h>
#include <stdlib.h>
#include <sys/stat.h>

static const double MIB = 1 << 20;

/* A result seldom unpacks to more than so many times its size, unless it is nearly all constant. */
static const double MOST_UNPACKING = 256;

/* What its files can be believed to hold. It keeps a tiny file from taking all of the memory. */
static double believable_bytes(const DataFile *file) {
    return fmax(MAX_DATA_BYTES, MOST_UNPACKING * (double)file->on_disk);
}

bool data_file_fits_memory(const DataFile *file, double bytes, Error *error) {
    const double needed = (double)file->spent + bytes;
    const double memory = usable_memory();
    return needed <= memory ||
           fail(error,
                "%s: what it holds is over the limit of memory: it needs %.0f MiB or more, and "
                "this process may use %.0f MiB",
                file->path, ceil(needed / MIB), floor(memory / MIB));
}

bool data_file_has_room(DataFile *file, size_t count, size_t size, Error *error) {
    const double bytes = (double)count * (double)size;
    const double needed = (double)file->spent + bytes;
    if (needed <= file->known_room) {
        return true;
    }
    file->known_room = fmin(believable_bytes(file), usable_memory());
    return (needed <= believable_bytes(file) ||
            fail(error, "%s: what it holds is over the limit of %.0f MiB for %zu bytes on disk",
                 file->path, believable_bytes(file) / MIB, file->on_disk)) &&
           data_file_fits_memory(file, bytes, error);
}

size_t data_file_note_size(DataFile *file, const char *path) {
    struct stat status;
    if (stat(path, &status) != 0 || !S_ISREG(status.st_mode)) {
        return 0;
    }
    const Phrase identity = phrase("%jx:%jx", (uintmax_t)status.st_dev, (uintmax_t)status.st_ino);
    if (name_index_find(&file->on_disk_files, identity.text) == NOT_INDEXED) {
        name_index_add(&file->on_disk_files, arena_printf(&file->arena, "%s", identity.text), 0);
        file->on_disk += (size_t)status.st_size;
    }
    return (size_t)status.st_size;
}

bool data_file_reserve(DataFile *file, size_t count, size_t size, Error *error) {
    const bool fits = data_file_has_room(file, count, size, error);
    file->spent += fits ? count * size : 0;
    return fits;
}

bool data_file_may_read(const DataFile *file, const char *path, Error *error) {
    if (file->root == NULL) {
        return true;
    }
    AUTO_FREE char *real = realpath(path, NULL);
    AUTO_FREE char *root = path_absolute(file->root);
    return real == NULL || path_within(root, real) != NULL ||
           fail(error, "%s: it is outside the run's folder, so this run may not have written it",
                path);
}

const char *data_file_link(DataFile *file, const char *name, Error *error) {
    AUTO_FREE char *folder = is_folder(file->path) ? copy_of(file->path) : path_folder(file->path);
    const char *path = arena_keep(&file->arena, path_join(folder, name));
    const bool good =
        (path_exists(path) || fail(error, "%s: it names %s, which is missing", file->path, name)) &&
        data_file_may_read(file, path, error);
    data_file_note_size(file, path);
    return good ? path : NULL;
}

bool data_file_load(DataFile *file, const char *path, Text *bytes, Error *error) {
    *bytes = (Text){0};
    return data_file_may_read(file, path, error) &&
           data_file_reserve(file, data_file_note_size(file, path), 1, error) &&
           read_file(path, SIZE_MAX, bytes, error);
}

size_t sort_distinct_times(double *times, size_t count) {
    size_t kept = 0;
    qsort(times, count, sizeof *times, by_rising_value);
    for (size_t i = 0; i < count; i++) {
        if (i == 0 || times[i] > times[kept - 1]) {
            times[kept++] = times[i];
        }
    }
    return kept;
}

const char *note_wrong_time(const DataFile *file) {
    if (file->found_wrong_time != NULL) {
        *file->found_wrong_time = true;
    }
    return file->is_reference ? "it is further from the judged time than \"time_atol\" allows"
                              : "it is at the wrong time";
}

bool data_file_choose_time(DataFile *file, const double *times, size_t count, size_t *chosen,
                           Error *error) {
    const bool passed_over = file->time_depth > 0 && file->depth >= file->time_depth;
    const bool wanted =
        file->timed || file->time_depth > 0; /* by the user, or by an earlier piece */
    *chosen = 0;
    file->time_choices++;
    for (size_t i = 0; i < count; i++) {
        if (!isfinite(times[i])) {
            return fail(error, "%s: one of its times is %s", file->path, numeral(times[i], 6).text);
        }
        const bool better = wanted
                                ? fabs(times[i] - file->time) <= fabs(times[*chosen] - file->time)
                                : times[i] >= times[*chosen];
        *chosen = better ? i : *chosen;
    }
    if (count == 0) {
        return fail(error, "%s: it holds no time at all", file->path);
    }
    if (passed_over) {
        return is_constant(times, count) ||
               fail(error,
                    "%s: it holds several times, so another file cannot list it for one time; "
                    "name it directly",
                    file->path);
    }
    file->times = COPY_IN(&file->arena, times, count);
    file->time_count = sort_distinct_times(file->times, count);
    /* A later piece must be at the very time of the first. */
    const bool is_near = file->time_depth == 0 && file->time_atol > 0.0 &&
                         fabs(times[*chosen] - file->time) <= file->time_atol;
    file->time_depth = file->depth + 1;
    const size_t place = locate(file->times, file->time_count, times[*chosen]);
    const double spacing = time_spacing(file->times, file->time_count, place);
    if (wanted && !is_near && !same_time(times[*chosen], file->time, spacing)) {
        AUTO_FREE char *range = formatted(", of %zu times from %.12g to %.12g", file->time_count,
                                          file->times[0], file->times[file->time_count - 1]);
        return fail(error, "%s: %s: t = %.12g is wanted, and %s t = %.12g%s", file->path,
                    note_wrong_time(file), file->time,
                    file->time_count > 1 ? "the nearest is" : "it holds", times[*chosen],
                    file->time_count > 1 ? range : "");
    }
    file->time = times[*chosen];
    return true;
}
