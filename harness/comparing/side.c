#include "harness/comparing/side.h"

#include "harness/base/files.h"

#include <stdlib.h>

void side_free(Side *side) {
    data_file_free(&side->file);
    if (side->memo.index != NULL) {
        side->memo.release(side->memo.index);
    }
    words_free(&side->positions);
    arena_free(&side->arena);
}

const Column *data_file_column(const DataFile *file, const char *name) {
    const size_t c = name_index_find(&file->columns, name);
    return c != NOT_INDEXED ? &file->table.columns[c] : table_find(&file->table, name);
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

bool side_arrange(Side *side) {
    Error *error = &side->unread;
    const double *columns[3] = {NULL, NULL, NULL};
    bool good =
        side->positions.count <= 3 || fail(error, "rows can be matched by at most three columns");
    for (size_t p = 0; good && p < side->positions.count; p++) {
        columns[p] = table_values(&side->file.table, side->positions.items[p], error);
        good = columns[p] != NULL;
    }
    return good && points_arrange(&side->arena, &side->file.table, columns, side->positions.count,
                                  &side->points, error);
}

char *row_place(const Side *side, size_t row) {
    Text place = {0};
    for (size_t p = 0; p < side->positions.count; p++) {
        const char *name = side->positions.items[p];
        text_printf(&place, "%s = %s, ", name,
                    numeral(table_find(&side->file.table, name)->values[row], 12).text);
    }
    text_printf(&place, "line %u", side->file.table.lines[row]);
    return text_take(&place);
}

/* The middle of a cell, or an edge itself. */
static bool position_along(const char *path, size_t axis, size_t extent, size_t i,
                           double *position) {
    AUTO_FREE char *folder = path_folder(path);
    AUTO_FREE char *edges_path = formatted("%s/%s.npy", folder, AXIS_NAMES[axis]);
    Array edges;
    Error ignored;
    const bool known = array_read(edges_path, &edges, &ignored) &&
                       (edges.count == extent || edges.count == extent + 1);
    *position = known ? 0.5 * (edges.values[i] + edges.values[i + edges.count - extent]) : 0.0;
    free(edges.values);
    return known;
}

char *array_place(const DataFile *file, const NamedArray *item, size_t index) {
    const Array *array = &item->array;
    size_t at[3];
    double position[3];
    split_index(array->shape, index, at);
    bool known = file->format->content == ONE_ARRAY && position_in(AXIS_NAMES, item->name) < 0;
    for (size_t a = 0; a < array->rank && a < 3; a++) {
        known = known && position_along(file->path, a, array->shape[a], at[a], &position[a]);
    }
    return copy_of(array->rank > 0 ? place_of("cell", array->rank, at, known ? position : NULL).text
                                   : "its one value");
}
