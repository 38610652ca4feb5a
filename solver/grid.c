#include "grid.h"

#include "kernel.h"

#include <fftw3.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    const Grid *grid;
    const machgate_problem *problem;
} Geometry;

typedef double (*Factor)(const Geometry *geometry, size_t cell, size_t axis);

static size_t dense_stride(const Grid *grid, size_t axis) {
    size_t stride = 1;
    for (size_t a = 0; a < axis; a++) {
        stride *= grid->cells[a];
    }
    return stride;
}

static size_t coordinate(const Grid *grid, size_t cell, size_t axis) {
    return cell / dense_stride(grid, axis) % grid->cells[axis];
}

size_t mg_grid_below(const Grid *grid, size_t cell, size_t axis) {
    const size_t stride = dense_stride(grid, axis);
    return coordinate(grid, cell, axis) > 0 ? cell - stride
                                            : cell + (grid->cells[axis] - 1) * stride;
}

static double width(const Geometry *g, size_t cell, size_t axis) {
    return g->problem->axes[axis].widths[coordinate(g->grid, cell, axis)];
}

static bool is_solid(const Geometry *g, size_t cell) {
    return g->problem->solid != NULL && g->problem->solid[cell];
}

static bool is_open(const Geometry *g, size_t cell, size_t axis) {
    const bool on_wall = g->grid->wall[axis] && coordinate(g->grid, cell, axis) == 0;
    return !on_wall && !is_solid(g, cell) && !is_solid(g, mg_grid_below(g->grid, cell, axis));
}

static double volume(const Geometry *g, size_t cell, size_t axis) {
    (void)axis;
    double product = is_solid(g, cell) ? 0.0 : 1.0;
    for (size_t a = 0; a < g->grid->dimensions; a++) {
        product *= width(g, cell, a);
    }
    return product;
}

static double area(const Geometry *g, size_t cell, size_t axis) {
    return volume(g, cell, axis) / width(g, cell, axis);
}

static double inverse_gap(const Geometry *g, size_t cell, size_t axis) {
    return 2.0 / (width(g, mg_grid_below(g->grid, cell, axis), axis) + width(g, cell, axis));
}

static double inverse_dual(const Geometry *g, size_t cell, size_t axis) {
    return inverse_gap(g, cell, axis) / area(g, cell, axis);
}

static double share(const Geometry *g, size_t cell, size_t axis) {
    const double below = width(g, mg_grid_below(g->grid, cell, axis), axis);
    return below / (below + width(g, cell, axis));
}

static double cell_perimeter(const Geometry *g, size_t cell) {
    double sum = 0.0;
    for (size_t a = 0; a < g->grid->dimensions; a++) {
        sum += 2.0 / width(g, cell, a);
    }
    return sum;
}

static double perimeter(const Geometry *g, size_t cell, size_t axis) {
    return larger(cell_perimeter(g, mg_grid_below(g->grid, cell, axis)), cell_perimeter(g, cell));
}

/* Tabulates a factor. One that belongs to faces is 0 on those that are closed. */
static bool tabulate(const Geometry *g, Factor factor, size_t axis, Metric *metric) {
    const size_t length = g->grid->length;
    double **rows = *metric = calloc(g->grid->rows, sizeof *rows);
    for (size_t row = 0; rows != NULL && row < g->grid->rows; row++) {
        double *values = rows[row] = fftw_alloc_real(length);
        if (values == NULL) {
            return false;
        }
        for (size_t x = 0; x < length; x++) {
            const size_t cell = row * length + x;
            values[x] = factor == volume || is_open(g, cell, axis) ? factor(g, cell, axis) : 0.0;
        }
        if (row > 0 && memcmp(values, rows[row - 1], length * sizeof *values) == 0) {
            fftw_free(values);
            rows[row] = rows[row - 1];
        }
    }
    return rows != NULL;
}

static bool is_uniform(const Geometry *g) {
    bool uniform = true;
    for (size_t a = 0; a < g->grid->dimensions; a++) {
        const machgate_axis *axis = &g->problem->axes[a];
        for (size_t i = 0; i < axis->cells; i++) {
            uniform = uniform && axis->widths[i] == axis->widths[0];
        }
    }
    for (size_t cell = 0; cell < g->grid->count; cell++) {
        uniform = uniform && !is_solid(g, cell);
    }
    return uniform;
}

static bool lay_out(Grid *grid, const machgate_problem *problem) {
    *grid = (Grid){.dimensions = problem->dimensions, .count = 1, .field_size = 1};
    for (size_t a = 0; a < grid->dimensions; a++) {
        grid->cells[a] = problem->axes[a].cells;
        grid->wall[a] = problem->axes[a].wall;
        grid->stride[a] = grid->field_size;
        grid->count *= grid->cells[a];
        grid->field_size *=
            a == 0 ? (grid->cells[a] + 2 + ROW_ALIGNMENT - 1) / ROW_ALIGNMENT * ROW_ALIGNMENT
                   : grid->cells[a] + 2;
    }
    grid->length = problem->axes[0].cells;
    grid->rows = grid->count / grid->length;
    grid->row_start = calloc(grid->rows, sizeof *grid->row_start);
    for (size_t row = 0; grid->row_start != NULL && row < grid->rows; row++) {
        for (size_t a = 0; a < grid->dimensions; a++) {
            grid->row_start[row] += (coordinate(grid, row * grid->length, a) + 1) * grid->stride[a];
        }
    }
    return grid->row_start != NULL;
}

bool mg_grid_build(Grid *grid, const machgate_problem *problem) {
    const Geometry g = {.grid = grid, .problem = problem};
    bool built = lay_out(grid, problem) && tabulate(&g, volume, 0, &grid->volume);
    for (size_t a = 0; a < grid->dimensions; a++) {
        Faces *faces = &grid->faces[a];
        built = built && tabulate(&g, area, a, &faces->area) &&
                tabulate(&g, inverse_gap, a, &faces->inverse_gap) &&
                tabulate(&g, inverse_dual, a, &faces->inverse_dual) &&
                tabulate(&g, perimeter, a, &faces->perimeter) &&
                tabulate(&g, share, a, &faces->share);
    }
    for (size_t row = 0; built && row < grid->rows; row++) {
        grid->fluid_volume += lane_sum(grid->volume[row], grid->length);
    }
    grid->uniform = is_uniform(&g);
    return built;
}

static void free_metric(const Grid *grid, Metric metric) {
    for (size_t row = grid->rows; metric != NULL && row-- > 0;) {
        if (row == 0 || metric[row] != metric[row - 1]) {
            fftw_free(metric[row]);
        }
    }
    free(metric);
}

void mg_grid_free(Grid *grid) {
    for (size_t a = 0; a < grid->dimensions; a++) {
        free_metric(grid, grid->faces[a].area);
        free_metric(grid, grid->faces[a].inverse_gap);
        free_metric(grid, grid->faces[a].inverse_dual);
        free_metric(grid, grid->faces[a].perimeter);
        free_metric(grid, grid->faces[a].share);
    }
    free_metric(grid, grid->volume);
    free(grid->row_start);
}

/* Each axis copies whole layers, the ghosts of earlier axes included, which fills the corners. */
void mg_fill_ghosts(const Grid *grid, double *field) {
    for (size_t a = 0; a < grid->dimensions; a++) {
        const size_t layer = grid->stride[a];
        const size_t period = grid->cells[a] * layer;
        const size_t block = a + 1 < grid->dimensions ? grid->stride[a + 1] : grid->field_size;
        for (size_t start = 0; start < grid->field_size; start += block) {
            for (size_t i = start; i < start + layer; i++) {
                field[i] = field[i + period];
                field[i + layer + period] = field[i + layer];
            }
        }
    }
}

void mg_to_field(const Grid *grid, const double *dense, double *field) {
    for (size_t row = 0; row < grid->rows; row++) {
        memcpy(field + grid->row_start[row], dense + row * grid->length,
               grid->length * sizeof *dense);
    }
    mg_fill_ghosts(grid, field);
}

void mg_to_dense(const Grid *grid, const double *field, double *dense) {
    for (size_t row = 0; row < grid->rows; row++) {
        memcpy(dense + row * grid->length, field + grid->row_start[row],
               grid->length * sizeof *dense);
    }
}

double mg_integral(const Grid *grid, const double *dense) {
    double total = 0.0;
    for (size_t row = 0; row < grid->rows; row++) {
        for (size_t x = 0; x < grid->length; x++) {
            total += grid->volume[row][x] * dense[row * grid->length + x];
        }
    }
    return total;
}
