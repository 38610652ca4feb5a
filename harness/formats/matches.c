#include "harness/formats/matches.h"

#include "harness/base/files.h"
#include "harness/base/sorting.h"
#include "harness/formats/rank_files.h"

#include <glob.h>
#include <stdlib.h>
#include <string.h>

static void add_literally(Text *pattern, const char *text, const char *special) {
    for (; *text != '\0'; text++) {
        text_printf(pattern, "%s%c", strchr(special, *text) != NULL ? "\\" : "", *text);
    }
}

static void describe_missing(const char *folder, const char *name, Error *error) {
    AUTO(words_free) Words all = {0};
    AUTO(text_free) Text there = {0};
    AUTO_FREE char *path = path_join(folder, name);
    AUTO_FREE char *parent = path_folder(path);
    list_folder(is_folder(parent) ? parent : folder, &all, error);
    for (size_t i = 0; i < all.count && there.length < 300; i++) {
        if (all.items[i][0] != '.') {
            text_join(&there, ", ", all.items[i]);
        }
    }
    describe(error, "the output is missing: there is no %s; the folder has %s%s", path,
             there.length > 0 ? there.data : "nothing", there.length >= 300 ? ", …" : "");
}

Words matching_paths(const char *folder, const char *name) {
    Words paths = {0};
    AUTO(text_free) Text pattern = {0};
    if (name[0] != '/') {
        add_literally(&pattern, folder, "*?[\\");
    }
    if (!same_text(name, ".")) {
        text_add(&pattern, name[0] != '/' ? "/" : "");
        add_literally(&pattern, name, "?[\\");
    }
    glob_t found = {0};
    const bool matched = glob(pattern.data, 0, NULL, &found) == 0;
    for (size_t i = 0; matched && i < found.gl_pathc; i++) {
        words_add(&paths, found.gl_pathv[i]);
    }
    globfree(&found);
    return paths;
}

/* A list with an entry for each time of each file, or an empty list if a file holds no time. It is
 * kept in `known`, so that the files are read once however many outputs a case has. NULL on
 * failure. */
static const cJSON *times_in(const DataFile *request, const Words *paths, cJSON *known,
                             Error *error) {
    if (json_get(known, request->path) != NULL) {
        return json_get(known, request->path);
    }
    AUTO_JSON cJSON *all = cJSON_CreateArray();
    for (size_t i = 0; i < paths->count; i++) {
        AUTO(data_file_free) DataFile file = *request;
        file.path = paths->items[i];
        file.timed = file.wants_extras = false;
        file.wants_only_times = true;
        if (!data_file_open(&file, error)) {
            return NULL;
        }
        if (file.time_count == 0) {
            return json_put_array(known, request->path);
        }
        for (size_t k = 0; k < file.time_count; k++) {
            cJSON *entry = json_put_object(all, NULL);
            json_put_number(entry, "file", (double)i);
            json_put_number(entry, "time", file.times[k]);
        }
    }
    return json_put_copy(known, request->path, all);
}

static Words files_at(const cJSON *entries, const Words *paths, double time) {
    Words found = {0};
    JSON_EACH(entry, entries) {
        if (json_number(entry, "time") == time) {
            words_add(&found, paths->items[json_size(entry, "file")]);
        }
    }
    return found;
}

/* Of the times other than `chosen`, the one with most files. It is `chosen` itself if all the times
 * have equally many. `times` has one entry for each time of each file, and is sorted here. */
static double time_to_hold_against(double *times, size_t count, double chosen) {
    qsort(times, count, sizeof *times, by_rising_value);
    double fullest = chosen;
    size_t most = 0;
    size_t first_count = 0;
    bool even = true;
    for (size_t start = 0, end = 0; start < count; start = end) {
        while (end < count && times[end] == times[start]) {
            end++;
        }
        first_count = start == 0 ? end : first_count;
        even = even && end - start == first_count;
        if (times[start] != chosen && end - start > most) {
            most = end - start;
            fullest = times[start];
        }
    }
    return even ? chosen : fullest;
}

/* The files of one time of a series, and the request to read them at that time. */
typedef struct {
    DataFile request;
    Words paths;
    BlockPlaces blocks;
} Moment;

static Moment moment_at(const DataFile *request, const cJSON *entries, const Words *paths,
                        double time) {
    Moment moment = {.request = *request, .paths = files_at(entries, paths, time)};
    moment.request.timed = true;
    moment.request.time = time;
    return moment;
}

static void moment_free(Moment *moment) {
    words_free(&moment->paths);
    block_places_free(&moment->blocks);
}

/* If the times have unlike numbers of files, a piece may be missing. It is not if a restart wrote
 * some time again, or if a mesh was refined into other blocks that reach as far. */
static bool explain_unlike_numbers(const Matches *matches, Moment *own, Moment *other,
                                   Error *error) {
    size_t count = 0;
    if (!drop_rewritten(matches, &own->request, &own->paths, &own->blocks, error)) {
        return false;
    }
    if (matches->only_shows || (!matches->pieces && own->paths.count > 1)) {
        return true; /* the caller refuses the second */
    }
    return count_places(matches, &other->request, &other->paths, &other->blocks, &count, error) &&
           (count == own->paths.count ||
            (matches->pieces && blocks_reach_as_far(&own->blocks, &other->blocks)) ||
            fail(error,
                 "%s: its times have unlike numbers of files, so a piece may be missing: t = %.9g "
                 "has %zu, and t = %.9g has %zu",
                 own->request.path, own->request.time, own->paths.count, other->request.time,
                 count));
}

/* Keeps the files that hold the time that is asked for. `series` gets all the times. */
static bool keep_one_time(const Matches *matches, const DataFile *request, const cJSON *entries,
                          Words *paths, DataFile *series, Error *error) {
    AUTO_FREE double *times = NEW(double, json_count(entries));
    size_t count = 0;
    JSON_EACH(entry, entries) {
        times[count++] = json_number(entry, "time");
    }
    if (!data_file_choose_time(series, times, count, &(size_t){0}, error)) {
        return false;
    }
    AUTO(moment_free) Moment own = moment_at(request, entries, paths, series->time);
    const double other_time = time_to_hold_against(times, count, series->time);
    if (other_time != series->time) {
        AUTO(moment_free) Moment other = moment_at(request, entries, paths, other_time);
        if (!explain_unlike_numbers(matches, &own, &other, error)) {
            return false;
        }
    }
    words_free(paths);
    words_extend(paths, &own.paths);
    return true;
}

static bool choose_files(const Matches *matches, const DataFile *request, Words *paths,
                         DataFile *series, Error *error) {
    AUTO_JSON cJSON *own = cJSON_CreateObject();
    cJSON *known = matches->known_times != NULL ? matches->known_times : own;
    const cJSON *entries = paths->count > 1 ? times_in(request, paths, known, error) : own;
    if (entries == NULL) {
        return false;
    }
    const bool timed = json_first(entries) != NULL;
    return (!timed || keep_one_time(matches, request, entries, paths, series, error)) &&
           (matches->pieces || paths->count == 1 ||
            fail(error,
                 "%s: it matches %s, %s%s, which %s; name one, or the file that lists them, or add "
                 "\"pieces\": true if they are parts of one mesh or table",
                 request->path, path_name(paths->items[0]), path_name(paths->items[1]),
                 paths->count > 2 ? " and more" : "",
                 timed ? "hold the same time" : "do not all hold a time"));
}

static bool open_chosen(const Words *paths, DataFile *file, Error *error) {
    if (paths->count > 1) {
        return data_file_open_pieces(file, paths, error);
    }
    file->path = arena_printf(&file->arena, "%s", paths->items[0]);
    file->asks_if_piece = true;
    return data_file_open(file, error);
}

bool matches_open(const Matches *matches, DataFile *file, Error *error) {
    AUTO(words_free) Words paths = matching_paths(matches->folder, matches->name);
    AUTO(data_file_free) DataFile series = *file;
    if (paths.count == 0) {
        describe_missing(matches->folder, matches->name, error);
        return false;
    }
    drop_later_ranks(&paths);
    if (!choose_files(matches, file, &paths, &series, error) || !open_chosen(&paths, file, error)) {
        return false;
    }
    if (matches->only_shows && series.time_count > 0) {
        file->times = COPY_IN(&file->arena, series.times, series.time_count);
        file->time_count = series.time_count;
    }
    return true;
}
