/* Fields at the rows of a table. */
#include "harness/formats/solver_table.h"

#include <math.h>

static bool arrange_rows(Arena *arena, const Table *table, const cJSON *columns, Points *points,
                         Error *error) {
    const double *positions[3];
    size_t dimensions = 0;
    for (; dimensions < 3 && json_get(columns, AXIS_NAMES[dimensions]) != NULL; dimensions++) {
        positions[dimensions] =
            table_values(table, json_text(columns, AXIS_NAMES[dimensions]), error);
        if (positions[dimensions] == NULL) {
            return false;
        }
    }
    if (!points_arrange(arena, table, positions, dimensions, points, error) ||
        !points_are_distinct(table, points, error)) {
        return false;
    }
    if (json_get(columns, "volume") == NULL) {
        return true;
    }
    Support *cells = COPY_IN(arena, points->support, 1);
    double *measure = TAKE(arena, double, table->rows);
    cells->kind = cells->kind == CLOUD ? CELLS : cells->kind;
    cells->measure = measure;
    cells->misweighed = false;
    points->support = cells;
    const double *volumes = table_values(table, json_text(columns, "volume"), error);
    for (size_t i = 0; volumes != NULL && i < table->rows; i++) {
        const size_t row = points->rows[i];
        measure[i] = volumes[row];
        if (!(volumes[row] > 0.0 && isfinite(volumes[row]))) {
            return fail(error, "%s:%u: the volume is %s, and must be positive", table->path,
                        table->lines[row], numeral(volumes[row], 6).text);
        }
    }
    return volumes != NULL;
}

/* Printing may move a point on an edge out of its cell, but not by a tenth of it. */
static bool is_in_cell(const Support *points, size_t i, const Grid *grid, size_t cell) {
    size_t at[3];
    double position[3];
    split_index(grid->cells, cell, at);
    support_position(points, i, position);
    bool inside = true;
    for (size_t a = 0; a < grid->dimensions && a < 3; a++) {
        const double width = grid->widths[a][at[a]];
        const double printed = fmin(1e-5 * (fabs(position[a]) + width), 0.1 * width);
        inside = inside && fabs(position[a] - grid_centre(grid, a, at[a])) <= 0.5 * width + printed;
    }
    return inside;
}

/* For points that a slight move has sorted into another order than the cells'. */
static bool fill_cells(const Support *points, const Grid *grid) {
    AUTO_FREE bool *taken = NEW(bool, grid->count);
    bool fits = true;
    for (size_t i = 0; fits && i < points->count; i++) {
        double position[3];
        support_position(points, i, position);
        const size_t cell = grid_cell_at(grid, position);
        fits = !taken[cell] && !grid_is_solid(grid, cell) && is_in_cell(points, i, grid, cell);
        taken[cell] = true;
    }
    return fits;
}

/* Points and cells are sorted alike, so each point should be in or on the next fluid cell. */
static bool check_positions(const Table *table, const Points *points, const Grid *grid,
                            Error *error) {
    size_t cell = 0;
    for (size_t i = 0; i < points->support->count; i++, cell++) {
        while (grid_is_solid(grid, cell)) {
            cell++;
        }
        if (!is_in_cell(points->support, i, grid, cell)) {
            return fill_cells(points->support, grid) ||
                   fail(error,
                        "%s:%u: the rows do not fit the case's grid: the %s stands for its %s",
                        table->path, table->lines[points->rows[i]],
                        support_place(points->support, i).text, grid_place(grid, cell).text);
        }
    }
    return true;
}

bool table_snapshot(Arena *arena, const TableSource *source, const Grid *grid, Snapshot *snapshot,
                    Error *error) {
    const cJSON *columns = source->columns;
    *snapshot = (Snapshot){.grid = grid};
    AUTO(words_free) Words names = {0};
    JSON_EACH(column, columns) {
        words_add(&names, json_string(column));
    }
    AUTO(table_free) Table table = {0};
    Points points = {0};
    bool good = solver_table_read_state(source, &names, &table, error);
    if (good && grid != NULL && table.rows != grid_fluid_cells(grid)) {
        good = fail(error, "%s: it has %zu rows, and the case's grid has %zu cells", source->path,
                    table.rows, grid_fluid_cells(grid));
    }
    good = good && arrange_rows(arena, &table, columns, &points, error) &&
           (grid == NULL || check_positions(&table, &points, grid, error));
    JSON_EACH(column, columns) {
        if (!good || position_in(AXIS_NAMES, column->string) >= 0 ||
            same_text(column->string, "volume")) {
            continue;
        }
        const double *by_row = table_values(&table, json_string(column), error);
        double *values = TAKE(arena, double, table.rows);
        good = by_row != NULL;
        for (size_t i = 0; good && i < table.rows; i++) {
            values[i] = by_row[points.rows[i]];
        }
        snapshot_add(arena, snapshot,
                     (Component){arena_printf(arena, "%s", column->string), points.support, values,
                                 .notation = good
                                                 ? table_find(&table, json_string(column))->notation
                                                 : (Notation){0}});
    }
    return good && field_is_finite((Field){snapshot->count, snapshot->parts}, error);
}

bool table_write_component(const Component *part, const char *path, Error *error) {
    AUTO(text_free) Text csv = {0};
    for (size_t a = 0; a < part->on->dimensions; a++) {
        text_printf(&csv, "%s,", AXIS_NAMES[a]);
    }
    text_printf(&csv, "%s\n", part->name);
    for (size_t i = 0; i < part->on->count; i++) {
        double position[3];
        support_position(part->on, i, position);
        for (size_t a = 0; a < part->on->dimensions && a < 3; a++) {
            text_printf(&csv, "%s,", exact_numeral(position[a]).text);
        }
        text_printf(&csv, "%s\n", exact_numeral(part->values[i]).text);
    }
    return write_file(path, csv.data, csv.length, error);
}
