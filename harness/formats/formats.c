#include "harness/formats/mesh_builder.h"

#include "harness/base/files.h"
#include "harness/base/size_limits.h"
#include "harness/formats/stated_time.h"

#include <stdlib.h>

/* The first that recognises a file reads it. */
#define FORMATS(ROW)                                                                               \
    ROW(NPZ_FORMAT)                                                                                \
    ROW(NPY_FORMAT)                                                                                \
    ROW(VTK_FORMAT)                                                                                \
    ROW(OPENFOAM_FORMAT)                                                                           \
    ROW(AMREX_FORMAT)                                                                              \
    ROW(LEGACY_VTK_FORMAT)                                                                         \
    ROW(EXODUS_FORMAT)                                                                             \
    ROW(NETCDF_FORMAT)                                                                             \
    ROW(VTKHDF_FORMAT)                                                                             \
    ROW(HDF5_FORMAT)                                                                               \
    ROW(XDMF_FORMAT)                                                                               \
    ROW(SERIES_FORMAT)                                                                             \
    ROW(JSON_FORMAT)                                                                               \
    ROW(TEXT_TABLE_FORMAT)

#define DECLARE(format) extern const Format format;
#define ADDRESS(format) &(format),
FORMATS(DECLARE)
static const Format *const ALL_FORMATS[] = {FORMATS(ADDRESS)};

const char INDEX_NAME[] = "(index)";

const Format *format_named_by(const char *path, bool any_case) {
    for (size_t f = 0; f < COUNT(ALL_FORMATS); f++) {
        for (const char *const *ending = ALL_FORMATS[f]->endings; *ending != NULL; ending++) {
            if (any_case ? has_ending(path, *ending) : ends_with(path, *ending)) {
                return ALL_FORMATS[f];
            }
        }
    }
    return NULL;
}

const Format *format_called(const char *name) {
    for (size_t f = 0; f < COUNT(ALL_FORMATS); f++) {
        if (same_text(ALL_FORMATS[f]->name, name)) {
            return ALL_FORMATS[f];
        }
    }
    return NULL;
}

const Format *format_of_folder(const char *path) {
    for (size_t f = 0; f < COUNT(ALL_FORMATS); f++) {
        if (ALL_FORMATS[f]->recognises_folder != NULL && ALL_FORMATS[f]->recognises_folder(path)) {
            return ALL_FORMATS[f];
        }
    }
    return NULL;
}

Words format_names(void) {
    Words names = {0};
    for (size_t f = 0; f < COUNT(ALL_FORMATS); f++) {
        if (ALL_FORMATS[f]->name != NULL) {
            words_add(&names, ALL_FORMATS[f]->name);
        }
    }
    return names;
}

/* NULL for a format that is known and is not read. */
static const Format *format_of(const char *path, bool trusts_ending, Error *error) {
    AUTO(text_free) Text head = read_head(path, 1 << 16);
    if (!refuse_unread_format(path, &head, error)) {
        return NULL;
    }
    const Format *format = NULL;
    for (size_t f = 0; format == NULL && f < COUNT(ALL_FORMATS); f++) {
        if (ALL_FORMATS[f]->recognises != NULL && ALL_FORMATS[f]->recognises(&head) &&
            (ALL_FORMATS[f]->confirms == NULL || ALL_FORMATS[f]->confirms(path))) {
            format = ALL_FORMATS[f];
        }
    }
    if (format == NULL && is_folder(path)) {
        format = format_of_folder(path);
        if (format == NULL) {
            describe(error,
                     "%s: it is a folder, and no OpenFOAM case with a mesh or AMReX plotfile",
                     path);
        }
        return format;
    }
    format = format == NULL && trusts_ending ? format_named_by(path, false) : format;
    return format != NULL ? format : &TEXT_TABLE_FORMAT;
}

static void name_columns(DataFile *file) {
    AUTO_FREE size_t *namesakes = NEW(size_t, file->table.column_count);
    for (size_t c = 0; c < file->table.column_count; c++) {
        const char *given = file->table.columns[c].name;
        AUTO_FREE char *stem = given[0] != '\0' ? copy_of(given)
                               : c == 0         ? copy_of(INDEX_NAME)
                                                : formatted("%zu", c + 1);
        words_adopt(&file->names, name_index_add_distinct(&file->columns, stem, c, namesakes));
    }
}

/* A named number gives the time only if the format has no place of its own for it. */
static bool parse_as(const Format *format, DataFile *file, Text *bytes, Error *error) {
    const size_t first_stated = file->stated_count;
    const size_t choices = file->time_choices;
    return format->read(bytes, file, error) &&
           (file->time_choices > choices || settle_stated_time(file, first_stated, error));
}

static bool read_as(const Format *format, DataFile *file, Error *error) {
    AUTO(text_free) Text bytes = {0};
    data_file_note_size(file, file->path);
    const bool ready = format->opens_itself ? data_file_may_read(file, file->path, error)
                                            : data_file_load(file, file->path, &bytes, error);
    return ready && parse_as(format, file, &bytes, error);
}

static bool finish(DataFile *file, bool good, Error *error) {
    for (size_t i = 0; file->format->content != A_MESH && i < file->arrays.count; i++) {
        words_add(&file->names, file->arrays.items[i].name);
    }
    name_columns(file);
    if (file->format->content == A_MESH) {
        good = good && mesh_builder_finish(file, error);
        if (good && file->wants_blocks) {
            blocks_add_mesh(&file->blocks, file);
        }
        mesh_builder_free(file->builder);
        file->builder = NULL;
    } else if (file->table.piece_count == 0) {
        words_add(&file->sources, file->path);
    }
    return good;
}

bool data_file_open(DataFile *file, Error *error) {
    if (file->memo != NULL && file->memo->read_time != NULL) {
        file->format = file->memo->format;
        data_file_note_size(file, file->path);
        return finish(file, file->memo->read_time(file->memo->index, file, error), error);
    }
    const Format *format =
        file->format != NULL ? file->format : format_of(file->path, file->trusts_ending, error);
    if (file->wants_history && format != NULL && format->as_history != NULL) {
        format = format->as_history;
    }
    file->format = format != NULL ? format : &TEXT_TABLE_FORMAT;
    return finish(file, format != NULL && read_as(format, file, error), error);
}

bool data_file_parse(DataFile *file, Text *bytes, Error *error) {
    return finish(file, parse_as(file->format, file, bytes, error), error);
}

/* With no format, it goes by the content. */
static bool read_piece(DataFile *file, const char *path, const Format *format, Error *error) {
    format = format != NULL ? format : format_of(path, true, error);
    if (format == NULL) {
        return false;
    }
    const char *outer = file->path;
    file->path = path;
    const bool good = (format->content == A_MESH ||
                       fail(error, "%s: this is no mesh, so it cannot be a piece of one", path)) &&
                      read_as(format, file, error);
    file->path = outer;
    return good;
}

/* A table is read into a file of its own, whose rows are then added. */
static bool read_rows(DataFile *file, const DataFile *request, const char *path, Error *error) {
    AUTO(data_file_free) DataFile piece = *request;
    piece.path = path;
    piece.spent = file->spent;
    piece.on_disk = file->on_disk;
    if (!data_file_open(&piece, error) || !require_clear_time(&piece, error)) {
        return false;
    }
    if (piece.format->content != A_TABLE) {
        return fail(error, "%s: this is no table, so it cannot be a piece of one", path);
    }
    const double time = piece.time;
    file->spent = piece.spent;
    file->on_disk = piece.on_disk;
    file->pieces++;
    words_add(&file->sources, path);
    return (piece.time_count == 0 || data_file_choose_time(file, &time, 1, &(size_t){0}, error) ||
            fail(error, "%s, in %s", error->text, path)) &&
           table_add_piece(&file->table, &piece.table, error);
}

bool data_file_open_pieces(DataFile *file, const Words *paths, Error *error) {
    const DataFile request = *file;
    const Format *given = file->format;
    const Format *first = given != NULL ? given : format_of(paths->items[0], true, error);
    bool good = first != NULL;
    file->format = good ? first : &TEXT_TABLE_FORMAT;
    file->wants_blocks = true;
    const bool is_table = file->format->content == A_TABLE;
    file->table.path = is_table ? copy_of(file->path) : NULL;
    for (size_t i = 0; good && i < paths->count; i++) {
        good = is_table ? read_rows(file, &request, paths->items[i], error)
                        : read_piece(file, paths->items[i], given, error);
    }
    return finish(file, good, error);
}

bool data_file_include(DataFile *file, const char *name, Error *error) {
    enum { DEEPEST = 4, LEAST_COST = 16384 }; /* the second ends a tree of empty files */
    if (file->depth == DEEPEST) {
        return fail(error, "%s: files name each other in a circle, or over %d deep", file->path,
                    DEEPEST);
    }
    const char *path = data_file_link(file, name, error);
    file->depth++;
    const bool good = path != NULL && data_file_reserve(file, 1, LEAST_COST, error) &&
                      read_piece(file, path, NULL, error);
    file->depth--;
    return good;
}

void opened_close(OpenedFile *opened) {
    if (opened->handle != NULL) {
        opened->close(opened->handle);
    }
    *opened = (OpenedFile){0};
}

void data_file_free(DataFile *file) {
    archive_free(&file->arrays);
    opened_close(&file->opened);
    archive_free(&file->attributes);
    free(file->stated_times);
    table_free(&file->table);
    words_free(&file->names);
    name_index_free(&file->columns);
    name_index_free(&file->stated_scopes);
    name_index_free(&file->on_disk_files);
    words_free(&file->time_axes);
    words_free(&file->sources);
    words_free(&file->not_compared);
    mesh_builder_free(file->builder);
    free(file->parts);
    block_places_free(&file->blocks);
    arena_free(&file->arena);
    *file = (DataFile){file->path};
}

bool array_read(const char *path, Array *array, Error *error) {
    const TableHints none = {0};
    AUTO(data_file_free) DataFile file = {.path = path, .hints = &none, .trusts_ending = true};
    const bool good =
        data_file_open(&file, error) &&
        (file.format->content == ONE_ARRAY ||
         fail(error, "%s: this is %s, where one array is needed; write it with numpy.save", path,
              file.format->noun));
    *array = good ? file.arrays.items[0].array : (Array){0};
    if (good) {
        file.arrays.items[0].array.values = NULL;
    }
    return good;
}
