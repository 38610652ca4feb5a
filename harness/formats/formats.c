#include "harness/formats/format.h"

#include "harness/base/files.h"
#include "harness/base/size_limits.h"

#include <stdlib.h>

/* The first that recognises a file reads it. */
#define FORMATS(ROW)                                                                               \
    ROW(NPZ_FORMAT)                                                                                \
    ROW(NPY_FORMAT)                                                                                \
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

static const Format *format_of(const Text *bytes, const Format *by_ending) {
    for (size_t f = 0; f < COUNT(ALL_FORMATS); f++) {
        if (ALL_FORMATS[f]->recognises != NULL && ALL_FORMATS[f]->recognises(bytes)) {
            return ALL_FORMATS[f];
        }
    }
    return by_ending != NULL ? by_ending : &TEXT_TABLE_FORMAT;
}

static void name_columns(DataFile *file) {
    for (size_t c = 0; c < file->table.column_count; c++) {
        const char *given = file->table.columns[c].name;
        AUTO_FREE char *stem = given[0] != '\0' ? copy_of(given)
                               : c == 0         ? copy_of(INDEX_NAME)
                                                : formatted("%zu", c + 1);
        char *name = copy_of(stem);
        for (size_t number = 2; words_have(&file->names, name); number++) {
            free(name);
            name = formatted("%s (%zu)", stem, number);
        }
        words_adopt(&file->names, name);
    }
}

bool data_file_read(const char *path, const TableHints *hints, bool trusts_ending, DataFile *file,
                    Error *error) {
    Text bytes;
    bool good = read_file(path, MAX_DATA_BYTES, &bytes, error);
    *file = (DataFile){path, format_of(&bytes, trusts_ending ? format_named_by(path, false) : NULL),
                       hints};
    good = good && file->format->read(&bytes, file, error);
    text_free(&bytes);
    for (size_t i = 0; i < file->arrays.count; i++) {
        words_add(&file->names, file->arrays.items[i].name);
    }
    name_columns(file);
    return good;
}

void data_file_free(DataFile *file) {
    archive_free(&file->arrays);
    table_free(&file->table);
    words_free(&file->names);
}

bool array_read(const char *path, Array *array, Error *error) {
    AUTO(data_file_free) DataFile file = {0};
    const bool good =
        data_file_read(path, &(TableHints){0}, true, &file, error) &&
        (file.format->content == ONE_ARRAY ||
         fail(error, "%s: this is %s, where one array is needed; write it with numpy.save", path,
              file.format->noun));
    *array = good ? file.arrays.items[0].array : (Array){0};
    if (good) {
        file.arrays.items[0].array.values = NULL;
    }
    return good;
}
