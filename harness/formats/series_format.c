/* ParaView's .series files: JSON that lists a mesh file for each time, as in
 * {"file-series-version": "1.0", "files": [{"name": "a_0.vtu", "time": 0.5}]}. */
#include "harness/formats/json_numbers.h"
#include "harness/formats/mesh_series.h"
#include "harness/formats/numbers.h"
#include "harness/formats/statements.h"
#include "harness/formats/timeline.h"

#include <math.h>
#include <stdlib.h>

typedef struct {
    cJSON *root;
    const cJSON **entries; /* of its files, by step */
    Timeline timeline;
} FileSeries;

static const char *const OWN_KEYS[] = {"file-series-version", "files", NULL};
static const char *const ENTRY_KEYS[] = {"name", "time", NULL};

static void file_series_release(void *index) {
    FileSeries *series = index;
    cJSON_Delete(series->root);
    free((void *)series->entries);
    timeline_free(&series->timeline);
    free(series);
}

/* Any key but the known ones is an attribute of the file. So is a known key's second use. */
static void add_other_keys(DataFile *file, const cJSON *object, const char *const *known) {
    JSON_EACH(item, object) {
        if (position_in(known, item->string) >= 0 && json_get(object, item->string) == item) {
            continue;
        }
        if (cJSON_IsNumber(item)) {
            data_file_add_attribute(file, "", item->string, &item->valuedouble, 1);
        } else if (cJSON_IsString(item)) {
            data_file_add_text(file, "", item->string, item->valuestring);
        } else {
            AUTO_FREE char *line = json_line(item);
            data_file_add_opaque(file, "", item->string, line, strlen(line));
        }
    }
}

static bool read_one_time(void *index, DataFile *file, Error *error) {
    const FileSeries *series = index;
    Timeline chosen;
    if (!timeline_choose(&series->timeline, file, &chosen, error)) {
        return false;
    }
    const cJSON *entry = series->entries[chosen.steps[0]];
    add_other_keys(file, series->root, OWN_KEYS);
    add_other_keys(file, entry, ENTRY_KEYS);
    return data_file_include(file, json_text(entry, "name"), error);
}

/* A run that was restarted may list a file again at the same time, which says nothing new. */
static bool list_entries(FileSeries *series, const char *path, Error *error) {
    const cJSON *files = json_get(series->root, "files");
    if (!cJSON_IsArray(files) || json_first(files) == NULL) {
        return fail(error, "%s: it has no list of \"files\"", path);
    }
    AUTO(arena_free) Arena lines = {0};
    AUTO(name_index_free) NameIndex listed = {0};
    AUTO_FREE double *times = NEW(double, json_count(files));
    size_t count = 0;
    size_t number = 0;
    series->entries = NEW(const cJSON *, json_count(files));
    JSON_EACH(entry, files) {
        number++;
        if (json_text(entry, "name")[0] == '\0' || !isfinite(json_number(entry, "time"))) {
            return fail(error,
                        "%s: entry %zu of its files needs a \"name\" and a \"time\" that is "
                        "a number",
                        path, number);
        }
        if (name_index_add(&listed, arena_keep(&lines, json_line(entry)), count) == count) {
            times[count] = json_number(entry, "time");
            series->entries[count++] = entry;
        }
    }
    series->timeline = timeline_of(times, count);
    return timeline_require_distinct(&series->timeline, path, error);
}

static bool has_known_version(const cJSON *root, const char *path, Error *error) {
    const cJSON *version = json_get(root, OWN_KEYS[0]);
    const double number =
        cJSON_IsString(version) ? strtod(version->valuestring, NULL) : json_value(version);
    return floor(number) == 1.0 ||
           fail(error, "%s: its \"%s\" is missing, or is not 1.0", path, OWN_KEYS[0]);
}

static bool read_series(Text *bytes, DataFile *file, Error *error) {
    FileSeries *series = NEW(FileSeries, 1);
    series->root = json_parse_foreign(bytes, file->path, error);
    if (series->root == NULL || !has_known_version(series->root, file->path, error) ||
        !list_entries(series, file->path, error)) {
        file_series_release(series);
        return false;
    }
    return series_read(
        file,
        (SeriesMemo){.index = series, .release = file_series_release, .read_time = read_one_time},
        error);
}

static bool recognises(const Text *bytes) {
    const char *text = past_blanks(text_string(bytes));
    return text[0] == '{' && strstr(text, "\"file-series-version\"") != NULL;
}

const Format SERIES_FORMAT = {.noun = "ParaView's list of a series",
                              .content = A_MESH,
                              .endings = (const char *const[]){".series", NULL},
                              .recognises = recognises,
                              .read = read_series,
                              .name = "series"};
