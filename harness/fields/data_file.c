#include "harness/fields/data_file.h"

#include "harness/fields/npy.h"
#include "harness/size_limits.h"
#include "reports/base/files.h"
#include "reports/base/memory.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

bool is_data_file(const char *path) {
    static const char *const ENDINGS[] = {".npy", ".npz", ".csv", ".tsv", ".txt", ".dat", ".out"};
    const char *dot = strrchr(path_name(path), '.');
    bool known = false;
    for (size_t i = 0; dot != NULL && i < sizeof ENDINGS / sizeof *ENDINGS; i++) {
        known = known || strcasecmp(dot, ENDINGS[i]) == 0;
    }
    return known && !same_text(path_name(path), "history.csv");
}

/* The edges that `solve` writes beside a field give its positions: cell centres, or the edges
 * themselves. */
static bool place_along(const char *path, size_t axis, Field *field) {
    char *folder = path_folder(path);
    char *edges_path = formatted("%s/%s.npy", folder, AXIS_NAMES[axis]);
    const size_t n = field->shape[axis];
    Array edges;
    Error ignored;
    const bool known =
        npy_read(edges_path, &edges, &ignored) && (edges.count == n || edges.count == n + 1);
    for (size_t i = 0; i < n; i++) {
        field->coordinates[axis][i] =
            known ? 0.5 * (edges.values[i] + edges.values[i + edges.count - n]) : (double)i;
    }
    free(edges.values);
    free(edges_path);
    free(folder);
    return known;
}

static bool read_array(const Text *content, const char *path, DataFile *file, Error *error) {
    Array array;
    if (!npy_parse(content, path, &array, error)) {
        return false;
    }
    char *name = formatted("%.*s", (int)strcspn(path_name(path), "."), path_name(path));
    file->array = field_on_lattice(name, array.rank, array.shape);
    words_adopt(&file->names, name);
    free(file->array.values);
    file->array.values = array.values;
    for (size_t i = 0; i < array.count; i++) {
        file->array.weights[i] = 1.0 / (double)array.count;
    }
    for (size_t a = 0; a < array.rank && a < 3; a++) {
        if (place_along(path, a, &file->array) && position_in(AXIS_NAMES, name) < 0) {
            words_add(&file->positions, AXIS_NAMES[a]);
        }
    }
    return true;
}

/* The first of these that a table has. A lone Y or T is more likely a mass fraction or a
 * temperature. */
static const char *const POSITIONS[][4] = {{"x", "y", "z"}, {"X", "Y", "Z"}, {"y", "z"}, {"z"},
                                           {"t"},           {"time"},        {"Time"}};

static void choose_positions(DataFile *file) {
    for (size_t i = 0; file->positions.count == 0 && i < COUNT(POSITIONS); i++) {
        for (const char *const *name = POSITIONS[i];
             table_find(&file->table, POSITIONS[i][0]) != NULL && *name != NULL; name++) {
            if (table_find(&file->table, *name) != NULL) {
                words_add(&file->positions, *name);
            }
        }
    }
}

/* A first column with no name is a row number, as pandas and R write. */
static void list_fields(DataFile *file) {
    const Table *table = &file->table;
    for (size_t c = 0; c < table->column_count; c++) {
        const Column *column = &table->columns[c];
        bool is_position = c == 0 && column->name[0] == '\0';
        for (size_t p = 0; p < file->positions.count; p++) {
            is_position = is_position || table_find(table, file->positions.items[p]) == column;
        }
        if (!is_position) {
            words_adopt(&file->names,
                        column->name[0] != '\0' ? copy_of(column->name) : formatted("%zu", c + 1));
        }
    }
}

bool data_file_read(const char *path, const Words *positions, DataFile *file, Error *error) {
    *file = (DataFile){0};
    Text content;
    Words expected = {0};
    words_add_all(&expected, (const char *const[]){"x", "y", "z", "t", "time", NULL});
    bool good = read_file(path, MAX_DATA_BYTES, &content, error);
    file->is_array = good && (ends_with(path, ".npy") || ends_with(path, ".npz") ||
                              starts_with(content.data, "\x93NUMPY"));
    good = good &&
           (file->is_array ? read_array(&content, path, file, error)
                           : table_parse(&content, path, positions != NULL ? positions : &expected,
                                         &file->table, error));
    text_free(&content);
    words_free(&expected);
    if (good && !file->is_array) {
        for (size_t p = 0; positions != NULL && p < positions->count; p++) {
            words_add(&file->positions, positions->items[p]);
        }
        if (positions == NULL) {
            choose_positions(file);
        }
        list_fields(file);
    }
    return good;
}

bool data_file_arrange(DataFile *file, Error *error) {
    const double *columns[3] = {NULL, NULL, NULL};
    bool good =
        file->positions.count <= 3 || fail(error, "rows can be matched by at most three columns");
    for (size_t p = 0; good && !file->is_array && p < file->positions.count; p++) {
        columns[p] = table_values(&file->table, file->positions.items[p], error);
        good = columns[p] != NULL;
    }
    return good && (file->is_array || points_arrange(&file->table, columns, file->positions.count,
                                                     &file->points, error));
}

void data_file_free(DataFile *file) {
    field_free(&file->array);
    table_free(&file->table);
    points_free(&file->points);
    words_free(&file->positions);
    words_free(&file->names);
}

bool data_file_field(const DataFile *file, const char *name, Field *field, Error *error) {
    const double *values = file->is_array ? NULL : table_values(&file->table, name, error);
    *field = file->is_array   ? field_copy(&file->array)
             : values != NULL ? points_field(&file->points, name, values)
                              : (Field){0};
    return field->count > 0;
}

char *data_file_place(const DataFile *file, size_t index) {
    const Field *field = file->is_array ? &file->array : &file->points.blank;
    size_t at[3];
    double position[3];
    split_index(field->shape, index, at);
    field_position(field, index, position);
    if (file->is_array) {
        return copy_of(place_of("cell", field->dimensions, at,
                                file->positions.count == field->dimensions ? position : NULL)
                           .text);
    }
    Text place = {0};
    for (size_t p = 0; p < file->positions.count && p < 3; p++) {
        text_printf(&place, "%s = %s, ", file->positions.items[p], numeral(position[p], 9).text);
    }
    text_printf(&place, "line %u", file->table.lines[file->points.rows[index]]);
    return text_take(&place);
}
