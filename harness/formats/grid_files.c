#include "harness/formats/grid_files.h"

#include "harness/base/files.h"
#include "harness/formats/format.h"
#include "harness/formats/npy.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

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
    return join_index(n, at[0] < n[0] ? at[0] : 0, at[1] < n[1] ? at[1] : 0,
                      at[2] < n[2] ? at[2] : 0);
}

static bool write_array(const char *folder, const char *name, const Array *array, Error *error) {
    AUTO_FREE char *path = formatted("%s/%s.npy", folder, name);
    return npy_write(path, array, error);
}

bool grid_files_write(const Snapshot *snapshot, const char *folder, Error *error) {
    const Grid *grid = snapshot->grid;
    bool written = make_folders(folder, error);
    for (size_t a = 0; written && a < grid->dimensions; a++) {
        const size_t count = grid->cells[a] + 1;
        written = write_array(folder, AXIS_NAMES[a],
                              &(Array){1, {count, 1, 1}, count, grid->edges[a]}, error);
    }
    for (size_t f = 0; written && f < snapshot->count; f++) {
        const Component *part = &snapshot->parts[f];
        Array array = stored_shape(grid, part->on->staggered);
        array.values = NEW(double, array.count);
        for (size_t i = 0; i < array.count; i++) {
            size_t at[3];
            split_index(array.shape, i, at);
            array.values[i] = part->values[cell_of(grid, at)];
        }
        written = write_array(folder, part->name, &array, error);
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
    bool same = array_read(path, &array, error) &&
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
static bool check_ends(const Array *array, const Grid *grid, Component *part, Error *error) {
    const double allowed = SINGLE_PRECISION * field_norm(field_of(part), NORM_LINF, NULL);
    for (size_t i = 0; part->on->staggered != 0 && i < array->count; i++) {
        size_t at[3];
        split_index(array->shape, i, at);
        const size_t cell = cell_of(grid, at);
        if (!(part->on->measure[cell] > 0.0)) {
            part->leaks = part->leaks || fabs(array->values[i]) > fmax(0.0, allowed);
        } else if (fabs(array->values[i] - part->values[cell]) > allowed + 1e-14) {
            return fail(error,
                        "%s is %.9g in the %s, and must repeat the %.9g at the other end of its "
                        "periodic axis",
                        part->name, array->values[i],
                        place_of(support_noun(part->on), grid->dimensions, at, NULL).text,
                        part->values[cell]);
        }
    }
    return true;
}

/* The entry at an axis's high end is not a point of its own, but NaN there is still NaN. */
bool grid_files_read(Arena *arena, const char *path, const Grid *grid, Component *part,
                     Error *error) {
    const Array expected = stored_shape(grid, part->on->staggered);
    Array array;
    bool good = array_read(path, &array, error) && check_shape(path, &array, &expected, error);
    double *values = TAKE(arena, double, grid->count);
    for (size_t i = array.count; good && i-- > 0;) {
        size_t at[3];
        split_index(array.shape, i, at);
        const size_t cell = cell_of(grid, at);
        values[cell] = array.values[i];
        if (!isfinite(array.values[i])) {
            double position[3];
            support_position(part->on, cell, position);
            good = fail(error, "%s is %s in the %s", part->name, numeral(array.values[i], 6).text,
                        place_of(support_noun(part->on), grid->dimensions, at, position).text);
        }
    }
    part->values = values;
    part->notation = array.notation;
    good = good && check_ends(&array, grid, part, error);
    free(array.values);
    return good;
}

bool grid_files_check_edges(const char *folder, const Grid *grid, Error *error) {
    bool good = true;
    for (size_t a = 0; good && a < grid->dimensions; a++) {
        AUTO_FREE char *path = formatted("%s/%s.npy", folder, AXIS_NAMES[a]);
        good = !path_exists(path) || check_edges(path, grid, a, error);
    }
    return good;
}
