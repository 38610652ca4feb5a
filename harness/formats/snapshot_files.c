#include "harness/formats/snapshot_files.h"

#include "harness/base/files.h"
#include "harness/base/memory.h"
#include "harness/formats/npy.h"
#include "harness/formats/points.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const char *const STORED_NAMES[] = {"rho", "rho_deviation", "pressure", "u", "v", "w"};

/* What single precision keeps, and a little more. */
static const double SINGLE_PRECISION = 1e-6;

static Array stored_shape(const Grid *grid, unsigned staggered) {
    Array array = {.rank = grid->dimensions, .count = 1};
    for (size_t a = 0; a < 3; a++) {
        array.shape[a] = grid->cells[a] + (staggered >> a & 1U);
        array.count *= array.shape[a];
    }
    return array;
}

/* The cell whose entry a stored entry holds: past the end of an axis, the first again. */
static size_t cell_of(const Grid *grid, const size_t *at) {
    const size_t *n = grid->cells;
    return (at[0] < n[0] ? at[0] : 0) +
           n[0] * ((at[1] < n[1] ? at[1] : 0) + n[1] * (at[2] < n[2] ? at[2] : 0));
}

static bool write_array(const char *folder, const char *name, const Array *array, Error *error) {
    char *path = formatted("%s/%s.npy", folder, name);
    const bool written = npy_write(path, array, error);
    free(path);
    return written;
}

bool snapshot_write(const Snapshot *snapshot, const char *folder, Error *error) {
    const Grid *grid = snapshot->grid;
    bool written = make_folders(folder, error);
    for (size_t a = 0; written && a < grid->dimensions; a++) {
        const size_t count = grid->cells[a] + 1;
        written = write_array(folder, AXIS_NAMES[a],
                              &(Array){1, {count, 1, 1}, count, grid->edges[a]}, error);
    }
    for (size_t f = 0; written && f < snapshot->count; f++) {
        const Field *field = &snapshot->fields[f];
        Array array = stored_shape(grid, field->staggered);
        array.values = NEW(double, array.count);
        for (size_t i = 0; i < array.count; i++) {
            size_t at[3];
            split_index(array.shape, i, at);
            array.values[i] = field->values[cell_of(grid, at)];
        }
        written = write_array(folder, field->name, &array, error);
        free(array.values);
    }
    return written;
}

static bool check_shape(const char *path, const Array *array, const Array *expected, Error *error) {
    return (array->rank == expected->rank &&
            memcmp(array->shape, expected->shape, sizeof array->shape) == 0) ||
           fail(error, "%s: the shape is %s, and the case's grid needs %s, indexed [x, y, z]", path,
                shape_text(array->rank, array->shape).text,
                shape_text(expected->rank, expected->shape).text);
}

static bool check_edges(const char *path, const Grid *grid, size_t axis, Error *error) {
    const size_t n = grid->cells[axis];
    const double *edges = grid->edges[axis];
    const double rounding = SINGLE_PRECISION * fmax(fabs(edges[0]), fabs(edges[n]));
    Array array;
    bool same = npy_read(path, &array, error) &&
                check_shape(path, &array, &(Array){.rank = 1, .shape = {n + 1, 1, 1}}, error);
    for (size_t i = 0; same && i <= n; i++) {
        const double width =
            fmin(grid->widths[axis][i > 0 ? i - 1 : 0], grid->widths[axis][i < n ? i : n - 1]);
        same = fabs(array.values[i] - edges[i]) <= fmin(rounding, 0.1 * width) ||
               fail(error, "%s: edge %zu is at %.9g, and the case's grid has it at %.9g", path, i,
                    array.values[i], edges[i]);
    }
    free(array.values);
    return same;
}

/* What is stored at the high ends and on closed faces is in no norm, so it is looked at here. */
static bool check_ends(const Array *array, const Grid *grid, Field *field, Error *error) {
    const double allowed = SINGLE_PRECISION * fields_norm(&(Fields){1, {*field}}, NORM_LINF, NULL);
    for (size_t i = 0; field->staggered != 0 && i < array->count; i++) {
        size_t at[3];
        split_index(array->shape, i, at);
        const size_t cell = cell_of(grid, at);
        if (!(field->weights[cell] > 0.0)) {
            field->leaks = field->leaks || fabs(array->values[i]) > fmax(0.0, allowed);
        } else if (fabs(array->values[i] - field->values[cell]) > allowed + 1e-14) {
            return fail(error,
                        "%s is %.9g in the %s, and must repeat the %.9g at the other end of its "
                        "periodic axis",
                        field->name, array->values[i],
                        place_of(field->noun, grid->dimensions, at, NULL).text,
                        field->values[cell]);
        }
    }
    return true;
}

/* The entry at an axis's high end is not a point of its own, but NaN there is still NaN. */
bool snapshot_read_field(const char *path, const char *name, unsigned staggered, const Grid *grid,
                         Snapshot *snapshot, Error *error) {
    const Array expected = stored_shape(grid, staggered);
    Array array;
    bool good = npy_read(path, &array, error) && check_shape(path, &array, &expected, error);
    if (good) {
        Field field = field_on_grid(name, grid, staggered);
        for (size_t i = array.count; good && i-- > 0;) {
            size_t at[3];
            split_index(array.shape, i, at);
            const size_t cell = cell_of(grid, at);
            field.values[cell] = array.values[i];
            if (!isfinite(array.values[i])) {
                double position[3];
                field_position(&field, cell, position);
                good = fail(error, "%s is %s in the %s", name, numeral(array.values[i], 6).text,
                            place_of(field.noun, grid->dimensions, at, position).text);
            }
        }
        good = good && check_ends(&array, grid, &field, error);
        snapshot_add(snapshot, field);
    }
    free(array.values);
    return good;
}

bool snapshot_read(const char *folder, const Grid *grid, Snapshot *snapshot, Error *error) {
    *snapshot = (Snapshot){.grid = grid};
    bool good = true;
    for (size_t i = 0; good && i < 3 + 2 * grid->dimensions; i++) {
        const bool edges = i < grid->dimensions;
        const char *name = edges ? AXIS_NAMES[i] : STORED_NAMES[i - grid->dimensions];
        char *path = formatted("%s/%s.npy", folder, name);
        if (path_exists(path)) {
            good =
                edges ? check_edges(path, grid, i, error)
                      : snapshot_read_field(path, name, staggering_of(name), grid, snapshot, error);
        }
        free(path);
    }
    return good;
}

static bool arrange_rows(const Table *table, const cJSON *columns, Points *points, Error *error) {
    const double *positions[3];
    size_t dimensions = 0;
    for (; dimensions < 3 && json_get(columns, AXIS_NAMES[dimensions]) != NULL; dimensions++) {
        positions[dimensions] =
            table_values(table, json_text(columns, AXIS_NAMES[dimensions]), error);
        if (positions[dimensions] == NULL) {
            return false;
        }
    }
    if (!points_arrange(table, positions, dimensions, points, error) ||
        !points_are_distinct(table, points, error)) {
        return false;
    }
    if (json_get(columns, "volume") == NULL) {
        return true;
    }
    points->blank.misweighed = false;
    const double *volumes = table_values(table, json_text(columns, "volume"), error);
    for (size_t i = 0; volumes != NULL && i < table->rows; i++) {
        const size_t row = points->rows[i];
        points->blank.weights[i] = volumes[row];
        if (!(volumes[row] > 0.0 && isfinite(volumes[row]))) {
            return fail(error, "%s:%u: the volume is %s, and must be positive", table->path,
                        table->lines[row], numeral(volumes[row], 6).text);
        }
    }
    return volumes != NULL;
}

/* Printing may move a point on an edge out of its cell, but not by a tenth of it. */
static bool is_in_cell(const Field *points, size_t i, const Grid *grid, size_t cell) {
    size_t at[3];
    double position[3];
    split_index(grid->cells, cell, at);
    field_position(points, i, position);
    bool inside = true;
    for (size_t a = 0; a < grid->dimensions && a < 3; a++) {
        const double width = grid->widths[a][at[a]];
        const double printed = fmin(1e-5 * (fabs(position[a]) + width), 0.1 * width);
        inside = inside && fabs(position[a] - grid_centre(grid, a, at[a])) <= 0.5 * width + printed;
    }
    return inside;
}

/* For points that a slight move has sorted into another order than the cells'. */
static bool fill_cells(const Field *points, const Grid *grid) {
    bool *taken = NEW(bool, grid->count);
    bool fits = true;
    for (size_t i = 0; fits && i < points->count; i++) {
        double position[3];
        field_position(points, i, position);
        const size_t cell = grid_cell_at(grid, position);
        fits = !taken[cell] && !grid_is_solid(grid, cell) && is_in_cell(points, i, grid, cell);
        taken[cell] = true;
    }
    free(taken);
    return fits;
}

/* Points and cells are sorted alike, so each point should be in the next fluid cell or on its edge.
 */
static bool check_positions(const Table *table, const Points *points, const Grid *grid,
                            Error *error) {
    size_t cell = 0;
    for (size_t i = 0; i < points->blank.count; i++, cell++) {
        while (grid_is_solid(grid, cell)) {
            cell++;
        }
        if (!is_in_cell(&points->blank, i, grid, cell)) {
            return fill_cells(&points->blank, grid) ||
                   fail(error,
                        "%s:%u: the rows do not fit the case's grid: the %s stands for its %s",
                        table->path, table->lines[points->rows[i]],
                        field_place(&points->blank, i).text, grid_place(grid, cell).text);
        }
    }
    return true;
}

bool snapshot_read_table(const TableSource *source, const Grid *grid, Snapshot *snapshot,
                         Error *error) {
    const cJSON *columns = source->columns;
    *snapshot = (Snapshot){.around = grid};
    Words names = {0};
    JSON_EACH(column, columns) {
        words_add(&names, json_string(column));
    }
    Table table;
    Points points = {0};
    bool good = solver_table_read(source, &names, &table, error);
    if (good && grid != NULL && table.rows != grid_fluid_cells(grid)) {
        good = fail(error, "%s: it has %zu rows, and the case's grid has %zu cells", source->path,
                    table.rows, grid_fluid_cells(grid));
    }
    good = good && arrange_rows(&table, columns, &points, error) &&
           (grid == NULL || check_positions(&table, &points, grid, error));
    JSON_EACH(column, columns) {
        if (good && position_in(SCALAR_FIELD_NAMES, column->string) >= 0) {
            const double *values = table_values(&table, json_string(column), error);
            good = values != NULL;
            if (good) {
                snapshot_add(snapshot, points_field(&points, column->string, values));
            }
        }
    }
    points_free(&points);
    table_free(&table);
    words_free(&names);
    return good && snapshot_is_finite(snapshot, error);
}
