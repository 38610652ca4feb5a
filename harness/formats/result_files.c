/* Which files an entry of "file" stands for: one, one of a series in time, or the pieces of a mesh.
 */
#include "harness/formats/result.h"

#include "harness/formats/rank_files.h"

#include <glob.h>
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

/* Keeps the files that hold the time. Every time must have as many, or a piece that stopped early
 * would be taken for an earlier output. */
static bool keep_one_time(const DataFile *request, const cJSON *times, Words *paths, Error *error) {
    AUTO_FREE double *all = NULL;
    size_t count = 0;
    JSON_EACH(entry, times) {
        *APPEND(all, count) = json_number(entry, "time");
    }
    AUTO(data_file_free) DataFile series = *request;
    size_t chosen = 0;
    if (!data_file_choose_time(&series, all, count, &chosen, error)) {
        return false;
    }
    Words kept = {0};
    JSON_EACH(entry, times) {
        if (json_number(entry, "time") == series.time) {
            words_add(&kept, paths->items[json_size(entry, "file")]);
        }
    }
    words_free(paths);
    *paths = kept;
    return (kept.count > 0 && kept.count * series.time_count == count) ||
           fail(error, "%s: its %zu times have unlike numbers of files; t = %.9g has %zu",
                request->path, series.time_count, series.time, kept.count);
}

static bool choose_files(const ResultSource *source, const DataFile *request, Words *paths,
                         Error *error) {
    const bool pieces = json_flag(source->keys, "pieces");
    AUTO_JSON cJSON *own = cJSON_CreateObject();
    cJSON *known = source->known_times != NULL ? source->known_times : own;
    const cJSON *times = paths->count > 1 ? times_in(request, paths, known, error) : own;
    if (times == NULL) {
        return false;
    }
    const bool timed = json_first(times) != NULL;
    return (!timed || keep_one_time(request, times, paths, error)) &&
           (pieces || paths->count == 1 ||
            fail(error,
                 "%s: it matches %s, %s%s, which %s; name one, or the file that lists them, or add "
                 "\"pieces\": true if they are parts of one mesh",
                 request->path, path_name(paths->items[0]), path_name(paths->items[1]),
                 paths->count > 2 ? " and more" : "",
                 timed ? "hold the same time" : "do not all hold a time"));
}

void number_rows(Table *table, size_t rows) {
    table->rows = rows;
    table->lines = NEW(uint32_t, rows);
    for (size_t r = 0; r < rows; r++) {
        table->lines[r] = (uint32_t)r + 1;
    }
}

TableHints table_hints(const Words *expected, const cJSON *header) {
    const double line = json_value(header);
    return (TableHints){expected, line >= 1.0 ? (size_t)line : 0, cJSON_IsString(header)};
}

bool accept_table(const Table *table, const char *name, Notes *notes, Error *error) {
    for (size_t n = 0; n < table->skipped_count; n++) {
        const Skipped *line = &table->skipped[n];
        if (line->kind == SKIPPED_STRAY) {
            return fail(error,
                        "%s:%zu: this line is no row of the table's %zu columns: %.60s; if it is a "
                        "remark, start it with #",
                        table->path, line->line, table->column_count, line->text);
        }
    }
    for (size_t i = 0; notes != NULL && i < table->doubts.count; i++) {
        words_adopt(&notes->warnings, formatted("%s:%s", name, table->doubts.items[i]));
    }
    if (notes != NULL && table->skipped_count > 0) {
        notes->skipped_lines =
            notes->skipped_lines != NULL ? notes->skipped_lines : cJSON_CreateArray();
        table_list_skipped(table, name, notes->skipped_lines);
    }
    return true;
}

bool result_open(const Gathering *g, const char *name, DataFile *file, Error *error) {
    const ResultSource *source = g->source;
    AUTO(words_free) Words paths = matching_paths(source->folder, name);
    *file = (DataFile){.path = arena_keep(g->arena, path_join(source->folder, name)),
                       .format = format_called(json_text(source->keys, "format")),
                       .hints = &g->hints,
                       .trusts_ending = true,
                       .timed = source->timed,
                       .time = source->time,
                       .root = source->root,
                       .time_name = cJSON_GetStringValue(json_get(source->keys, "time")),
                       .never_time = &g->never_time,
                       .masked = json_get(source->keys, "masked"),
                       .wants_extras = source->wants_extras,
                       .wants_one_time = true};
    if (paths.count == 0) {
        describe_missing(source->folder, name, error);
        return false;
    }
    drop_later_ranks(&paths);
    if (!choose_files(source, file, &paths, error)) {
        return false;
    }
    if (paths.count > 1) {
        return data_file_open_pieces(file, &paths, error);
    }
    file->path = arena_printf(g->arena, "%s", paths.items[0]);
    file->asks_if_piece = true;
    return data_file_open(file, error) &&
           (file->whole == NULL ||
            fail(error, "%s: it is one piece of a result, and not the whole; read %s", file->path,
                 file->whole));
}
