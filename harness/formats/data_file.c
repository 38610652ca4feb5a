#include "harness/formats/data_file.h"

#include "harness/base/files.h"
#include "harness/base/memory.h"
#include "harness/base/size_limits.h"

#include <stdlib.h>
#include <string.h>

const char INDEX_NAME[] = "(index)";

static bool read_array(const Text *content, DataFile *file, Error *error) {
    const char *name = path_name(file->path);
    NamedArray *item = APPEND(file->arrays.items, file->arrays.count);
    item->name = formatted("%.*s", (int)strcspn(name, "."), name);
    return npy_parse(content, file->path, &item->array, error);
}

static void name_columns(DataFile *file) {
    for (size_t c = 0; c < file->table.column_count; c++) {
        const char *given = file->table.columns[c].name;
        char *stem = given[0] != '\0' ? copy_of(given)
                     : c == 0         ? copy_of(INDEX_NAME)
                                      : formatted("%zu", c + 1);
        char *name = copy_of(stem);
        for (size_t number = 2; words_have(&file->names, name); number++) {
            free(name);
            name = formatted("%s (%zu)", stem, number);
        }
        words_adopt(&file->names, name);
        free(stem);
    }
}

bool data_file_read(const char *path, const TableHints *hints, DataFile *file, Error *error) {
    *file = (DataFile){.path = path};
    Text content;
    bool good = read_file(path, MAX_DATA_BYTES, &content, error);
    if (good && (is_archive(&content) || ends_with(path, ".npz"))) {
        file->kind = ARRAY_ARCHIVE;
        good = npz_parse(&content, path, &file->arrays, error);
    } else if (good && (starts_with(content.data, "\x93NUMPY") || ends_with(path, ".npy"))) {
        file->kind = ONE_ARRAY;
        good = read_array(&content, file, error);
    } else if (good) {
        good = table_parse(&content, path, hints, &file->table, error);
    }
    text_free(&content);
    for (size_t i = 0; i < file->arrays.count; i++) {
        words_add(&file->names, file->arrays.items[i].name);
    }
    name_columns(file);
    return good;
}

void data_file_free(DataFile *file) {
    archive_free(&file->arrays);
    table_free(&file->table);
    points_free(&file->points);
    words_free(&file->positions);
    words_free(&file->names);
}

const Column *data_file_column(const DataFile *file, const char *name) {
    for (size_t c = 0; c < file->table.column_count; c++) {
        if (same_text(file->names.items[c], name)) {
            return &file->table.columns[c];
        }
    }
    return table_find(&file->table, name);
}

/* The first of these that a table has. A lone Y or T is more likely a mass fraction or a
 * temperature. */
static const char *const POSITIONS[][4] = {{"x", "y", "z"}, {"X", "Y", "Z"}, {"y", "z"}, {"z"},
                                           {"t"},           {"time"},        {"Time"}};

static bool can_be_position(const Table *table, const char *name, const Words *except) {
    const Column *column = table_find(table, name);
    return column != NULL && column->numbers > 0 && !words_have(except, name);
}

Words usual_positions(const DataFile *file, const Words *except) {
    Words positions = {0};
    for (size_t i = 0; positions.count == 0 && i < COUNT(POSITIONS); i++) {
        for (const char *const *name = POSITIONS[i];
             can_be_position(&file->table, POSITIONS[i][0], except) && *name != NULL; name++) {
            if (can_be_position(&file->table, *name, except)) {
                words_add(&positions, *name);
            }
        }
    }
    return positions;
}

bool data_file_arrange(DataFile *file, Error *error) {
    const double *columns[3] = {NULL, NULL, NULL};
    bool good =
        file->positions.count <= 3 || fail(error, "rows can be matched by at most three columns");
    for (size_t p = 0; good && p < file->positions.count; p++) {
        columns[p] = table_values(&file->table, file->positions.items[p], error);
        good = columns[p] != NULL;
    }
    return good &&
           points_arrange(&file->table, columns, file->positions.count, &file->points, error);
}

char *row_place(const DataFile *file, size_t row) {
    Text place = {0};
    for (size_t p = 0; p < file->positions.count; p++) {
        const char *name = file->positions.items[p];
        text_printf(&place, "%s = %s, ", name,
                    numeral(table_find(&file->table, name)->values[row], 12).text);
    }
    text_printf(&place, "line %u", file->table.lines[row]);
    return text_take(&place);
}

/* The middle of a cell, or an edge itself. */
static bool position_along(const char *path, size_t axis, size_t extent, size_t i,
                           double *position) {
    char *folder = path_folder(path);
    char *edges_path = formatted("%s/%s.npy", folder, AXIS_NAMES[axis]);
    Array edges;
    Error ignored;
    const bool known = npy_read(edges_path, &edges, &ignored) &&
                       (edges.count == extent || edges.count == extent + 1);
    *position = known ? 0.5 * (edges.values[i] + edges.values[i + edges.count - extent]) : 0.0;
    free(edges.values);
    free(edges_path);
    free(folder);
    return known;
}

char *array_place(const DataFile *file, const NamedArray *item, size_t index) {
    const Array *array = &item->array;
    size_t at[3];
    double position[3];
    split_index(array->shape, index, at);
    bool known = file->kind == ONE_ARRAY && position_in(AXIS_NAMES, item->name) < 0;
    for (size_t a = 0; a < array->rank && a < 3; a++) {
        known = known && position_along(file->path, a, array->shape[a], at[a], &position[a]);
    }
    return copy_of(array->rank > 0 ? place_of("cell", array->rank, at, known ? position : NULL).text
                                   : "its one value");
}
