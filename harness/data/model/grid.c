#include "harness/data/model/grid.h"

#include "harness/base/text.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

const char *const AXIS_NAMES[4] = {"x", "y", "z", NULL};
const char *const VELOCITY_NAMES[4] = {"u", "v", "w", NULL};

Grid grid_create(size_t dimensions, const size_t *cells) {
    Grid grid = {.dimensions = dimensions, .count = 1};
    for (size_t a = 0; a < 3; a++) {
        const size_t n = a < dimensions ? cells[a] : 1;
        grid.cells[a] = n;
        grid.count *= n;
        grid.edges[a] = NEW(double, n + 1);
        grid.widths[a] = NEW(double, n);
        for (size_t i = 0; i < n; i++) {
            grid.edges[a][i + 1] = (double)(i + 1);
            grid.widths[a][i] = 1.0;
        }
    }
    return grid;
}

void grid_free(Grid *grid) {
    for (size_t a = 0; a < 3; a++) {
        free(grid->edges[a]);
        free(grid->widths[a]);
    }
    free(grid->solid);
    *grid = (Grid){0};
}

static size_t stride_of(const Grid *grid, size_t axis) {
    return axis == 0 ? 1 : axis == 1 ? grid->cells[0] : grid->cells[0] * grid->cells[1];
}

static size_t along(const Grid *grid, size_t cell, size_t axis) {
    return cell / stride_of(grid, axis) % grid->cells[axis];
}

size_t grid_below(const Grid *grid, size_t cell, size_t axis) {
    const size_t stride = stride_of(grid, axis);
    return cell + (along(grid, cell, axis) == 0 ? grid->cells[axis] * stride : 0) - stride;
}

size_t grid_above(const Grid *grid, size_t cell, size_t axis) {
    const size_t stride = stride_of(grid, axis);
    const bool last = along(grid, cell, axis) + 1 == grid->cells[axis];
    return cell + stride - (last ? grid->cells[axis] * stride : 0);
}

size_t locate(const double *values, size_t count, double x) {
    size_t low = 0;
    while (count > 1) {
        const size_t half = count / 2;
        low += values[low + half] <= x ? half : 0;
        count -= half;
    }
    return low;
}

size_t grid_cell_at(const Grid *grid, const double *position) {
    size_t cell = 0;
    for (size_t a = 0; a < 3; a++) {
        cell += stride_of(grid, a) * locate(grid->edges[a], grid->cells[a], position[a]);
    }
    return cell;
}

double grid_width(const Grid *grid, size_t cell, size_t axis) {
    return grid->widths[axis][along(grid, cell, axis)];
}

double grid_centre(const Grid *grid, size_t axis, size_t i) {
    return 0.5 * (grid->edges[axis][i] + grid->edges[axis][i + 1]);
}

double grid_volume(const Grid *grid, size_t cell) {
    size_t at[3];
    split_index(grid->cells, cell, at);
    return grid_is_solid(grid, cell)
               ? 0.0
               : grid->widths[0][at[0]] * grid->widths[1][at[1]] * grid->widths[2][at[2]];
}

bool grid_is_open(const Grid *grid, size_t cell, size_t axis) {
    if (grid->wall[axis] && along(grid, cell, axis) == 0) {
        return false;
    }
    return grid->solid == NULL || !(grid->solid[cell] || grid->solid[grid_below(grid, cell, axis)]);
}

double grid_dual_volume(const Grid *grid, size_t cell, size_t axis) {
    return grid_is_open(grid, cell, axis)
               ? 0.5 * (grid_volume(grid, cell) + grid_volume(grid, grid_below(grid, cell, axis)))
               : 0.0;
}

double grid_dual_mean(const Grid *grid, const double *q, size_t cell, size_t axis) {
    const size_t below = grid_below(grid, cell, axis);
    const double low = grid_width(grid, below, axis);
    const double high = grid_width(grid, cell, axis);
    return (low * q[below] + high * q[cell]) / (low + high);
}

/* Summed about the first value, so that a constant is its own mean exactly. */
double grid_mean(const Grid *grid, const double *q) {
    double base = 0.0;
    long double sum = 0.0L;
    long double volume = 0.0L;
    for (size_t cell = 0; cell < grid->count; cell++) {
        if (!grid_is_solid(grid, cell)) {
            const double own = grid_volume(grid, cell);
            base = volume > 0.0L ? base : q[cell];
            sum += (long double)(own * (q[cell] - base));
            volume += (long double)own;
        }
    }
    return base + (double)(sum / volume);
}

size_t grid_fluid_cells(const Grid *grid) {
    size_t fluid = 0;
    for (size_t cell = 0; cell < grid->count; cell++) {
        fluid += !grid_is_solid(grid, cell);
    }
    return fluid;
}

bool grid_suits_fft(const Grid *grid) {
    for (size_t a = 0; a + 1 < grid->dimensions; a++) {
        for (size_t i = 1; i < grid->cells[a]; i++) {
            if (grid->widths[a][i] != grid->widths[a][0]) {
                return false;
            }
        }
    }
    return grid->solid == NULL;
}

static size_t first_unmarked(const bool *marks, size_t count) {
    const bool *first = memchr(marks, false, count);
    return first != NULL ? (size_t)(first - marks) : count;
}

size_t grid_cut_off_cell(const Grid *grid) {
    if (grid->solid == NULL) {
        return grid->count;
    }
    AUTO_FREE bool *reached = duplicate(grid->solid, grid->count, sizeof *reached);
    AUTO_FREE size_t *pending = NEW(size_t, grid->count);
    pending[0] = first_unmarked(reached, grid->count);
    size_t count = pending[0] < grid->count;
    if (count > 0) {
        reached[pending[0]] = true;
    }
    while (count > 0) {
        const size_t cell = pending[--count];
        for (size_t side = 0; side < 2 * grid->dimensions; side++) {
            const size_t axis = side / 2;
            const size_t next =
                side % 2 ? grid_above(grid, cell, axis) : grid_below(grid, cell, axis);
            if (!reached[next] && grid_is_open(grid, side % 2 ? next : cell, axis)) {
                reached[next] = true;
                pending[count++] = next;
            }
        }
    }
    return first_unmarked(reached, grid->count);
}

Place place_of(const char *noun, size_t dimensions, const size_t *at, const double *position) {
    AUTO(text_free) Text text = {0};
    text_add(&text, noun);
    for (size_t a = 0; at != NULL && a < dimensions && a < 3; a++) {
        text_printf(&text, "%s%zu%s", a == 0 ? " (" : ", ", at[a], a + 1 == dimensions ? ")" : "");
    }
    for (size_t a = 0; position != NULL && a < dimensions && a < 3; a++) {
        text_printf(&text, "%s%s = %s", a == 0 ? " at " : ", ", AXIS_NAMES[a],
                    numeral(position[a], 6).text);
    }
    Place place;
    snprintf(place.text, sizeof place.text, "%s", text.data);
    return place;
}

Place grid_place(const Grid *grid, size_t cell) {
    size_t at[3];
    double position[3];
    split_index(grid->cells, cell, at);
    for (size_t a = 0; a < 3; a++) {
        position[a] = grid_centre(grid, a, at[a]);
    }
    return place_of("cell", grid->dimensions, at, position);
}
