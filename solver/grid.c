#include "grid.h"

#include "kernel.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    const Grid *grid;
    const machgate_problem *problem;
} Geometry;

typedef double (*Factor)(const Geometry *geometry, size_t cell, size_t axis);

size_t mg_padded(size_t count) {
    return (count + ROW_ALIGNMENT - 1) / ROW_ALIGNMENT * ROW_ALIGNMENT;
}

double *mg_allocate_aligned(size_t count) {
    return aligned_alloc(ROW_ALIGNMENT * sizeof(double), mg_padded(count) * sizeof(double));
}

static size_t coordinate(const Grid *grid, size_t cell, size_t axis) {
    return cell / grid->dense_stride[axis] % grid->cells[axis];
}

size_t mg_grid_below(const Grid *grid, size_t cell, size_t axis) {
    const size_t stride = grid->dense_stride[axis];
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

static double inverse_dual_volume(const Geometry *g, size_t cell, size_t axis) {
    return inverse_gap(g, cell, axis) / area(g, cell, axis);
}

static double weight_k(const Geometry *g, size_t cell, size_t axis) {
    const double below = width(g, mg_grid_below(g->grid, cell, axis), axis);
    return below / (below + width(g, cell, axis));
}

/* |∂K|/|K| */
static double cell_perimeter_ratio(const Geometry *g, size_t cell) {
    double sum = 0.0;
    for (size_t a = 0; a < g->grid->dimensions; a++) {
        sum += 2.0 / width(g, cell, a);
    }
    return sum;
}

static double perimeter_ratio(const Geometry *g, size_t cell, size_t axis) {
    return larger(cell_perimeter_ratio(g, mg_grid_below(g->grid, cell, axis)),
                  cell_perimeter_ratio(g, cell));
}

/* Tabulates a factor. One that belongs to faces is 0 on those that are closed. */
static bool tabulate(const Geometry *g, Factor factor, size_t axis, Metric *metric) {
    const size_t length = g->grid->row_length;
    double **rows = calloc(g->grid->rows, sizeof *rows);
    *metric = rows;
    for (size_t row = 0; rows != NULL && row < g->grid->rows; row++) {
        double *values = mg_allocate_aligned(length);
        rows[row] = values;
        if (values == NULL) {
            return false;
        }
        for (size_t x = 0; x < length; x++) {
            const size_t cell = row * length + x;
            values[x] = factor == volume || is_open(g, cell, axis) ? factor(g, cell, axis) : 0.0;
        }
        if (row > 0 && memcmp(values, rows[row - 1], length * sizeof *values) == 0) {
            free(values);
            rows[row] = rows[row - 1];
        }
    }
    return rows != NULL;
}

static bool is_stretched(const machgate_axis *axis) {
    for (size_t i = 1; i < axis->cells; i++) {
        if (axis->widths[i] != axis->widths[0]) {
            return true;
        }
    }
    return false;
}

static bool suits_fft(const Grid *grid, const bool *solid) {
    for (size_t a = 0; a + 1 < grid->dimensions; a++) {
        if (grid->stretched[a]) {
            return false;
        }
    }
    return solid == NULL || memchr(solid, true, grid->cell_count * sizeof *solid) == NULL;
}

static bool lay_out(Grid *grid, const machgate_problem *problem) {
    *grid = (Grid){.dimensions = problem->dimensions, .cell_count = 1, .field_size = 1};
    for (size_t a = 0; a < grid->dimensions; a++) {
        grid->cells[a] = problem->axes[a].cells;
        grid->wall[a] = problem->axes[a].wall;
        grid->stretched[a] = is_stretched(&problem->axes[a]);
        grid->stride[a] = grid->field_size;
        grid->dense_stride[a] = grid->cell_count;
        grid->cell_count *= grid->cells[a];
        grid->field_size *= a == 0 ? mg_padded(grid->cells[a] + 2) : grid->cells[a] + 2;
    }
    grid->row_length = problem->axes[0].cells;
    grid->rows = grid->cell_count / grid->row_length;
    grid->layers = grid->dimensions > 1 ? grid->cells[grid->dimensions - 1] : 1;
    grid->row_start = calloc(grid->rows, sizeof *grid->row_start);
    for (size_t row = 0; grid->row_start != NULL && row < grid->rows; row++) {
        for (size_t a = 0; a < grid->dimensions; a++) {
            grid->row_start[row] +=
                (coordinate(grid, row * grid->row_length, a) + 1) * grid->stride[a];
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
                tabulate(&g, inverse_dual_volume, a, &faces->inverse_dual_volume) &&
                tabulate(&g, perimeter_ratio, a, &faces->perimeter_ratio) &&
                tabulate(&g, weight_k, a, &faces->weight_k);
    }
    for (size_t row = 0; built && row < grid->rows; row++) {
        grid->fluid_volume += sum_of(grid->volume[row], grid->row_length);
    }
    grid->suits_fft = suits_fft(grid, problem->solid);
    return built;
}

static void free_metric(const Grid *grid, Metric metric) {
    for (size_t row = grid->rows; metric != NULL && row-- > 0;) {
        if (row == 0 || metric[row] != metric[row - 1]) {
            free(metric[row]);
        }
    }
    free(metric);
}

void mg_grid_free(Grid *grid) {
    for (size_t a = 0; a < grid->dimensions; a++) {
        free_metric(grid, grid->faces[a].area);
        free_metric(grid, grid->faces[a].inverse_gap);
        free_metric(grid, grid->faces[a].inverse_dual_volume);
        free_metric(grid, grid->faces[a].perimeter_ratio);
        free_metric(grid, grid->faces[a].weight_k);
    }
    free_metric(grid, grid->volume);
    free(grid->row_start);
}

/* Copies a row at one end of an axis to the ghost row beyond the other end, for `axis` and those
 * after it. Each copy is then copied along the later axes, which fills the corners. `position` is
 * the row's index along y and z. */
static void repeat_row(const Grid *grid, const size_t *position, size_t axis, double *start) {
    const size_t bytes = (grid->row_length + 2) * sizeof *start;
    for (size_t a = axis; a < grid->dimensions; a++) {
        const size_t period = grid->cells[a] * grid->stride[a];
        /* NOLINTNEXTLINE(clang-analyzer-core.*): there are at most three axes */
        if (position[a - 1] == 0) {
            repeat_row(grid, position, a + 1, memcpy(start + period, start, bytes));
        }
        if (position[a - 1] + 1 == grid->cells[a]) {
            repeat_row(grid, position, a + 1, memcpy(start - period, start, bytes));
        }
    }
}

void mg_fill_row_ghosts(const Grid *grid, double *field, size_t row) {
    double *start = field + grid->row_start[row] - 1;
    start[0] = start[grid->row_length];
    start[grid->row_length + 1] = start[1];
    if (grid->dimensions > 2 || (grid->dimensions == 2 && (row == 0 || row + 1 == grid->rows))) {
        const size_t position[] = {row % grid->cells[1], row / grid->cells[1]};
        repeat_row(grid, position, 1, start);
    }
}

void mg_fill_ghosts(const Grid *grid, double *field) {
    for (size_t row = 0; row < grid->rows; row++) {
        mg_fill_row_ghosts(grid, field, row);
    }
}

void mg_to_field(const Grid *grid, const double *dense, double *field) {
    for (size_t row = 0; row < grid->rows; row++) {
        memcpy(field + grid->row_start[row], dense + row * grid->row_length,
               grid->row_length * sizeof *dense);
    }
    mg_fill_ghosts(grid, field);
}

void mg_to_dense(const Grid *grid, const double *field, double *dense) {
    for (size_t row = 0; row < grid->rows; row++) {
        memcpy(dense + row * grid->row_length, field + grid->row_start[row],
               grid->row_length * sizeof *dense);
    }
}

/* Every eighth term goes to the same partial sum, however wide the processor's vectors are. */
KERNEL double dot_product(const double *a, const double *b, size_t length) {
    double parts[ROW_ALIGNMENT] = {0.0};
    size_t x = 0;
    for (; x + ROW_ALIGNMENT <= length; x += ROW_ALIGNMENT) {
#pragma omp simd
        for (size_t i = 0; i < ROW_ALIGNMENT; i++) {
            parts[i] += a[x + i] * b[x + i];
        }
    }
    double sum = sum_of(parts, ROW_ALIGNMENT);
    for (; x < length; x++) {
        sum += a[x] * b[x];
    }
    return sum;
}

double mg_dot(const double *a, const double *b, size_t length) {
    return dot_product(a, b, length);
}

double mg_integral(const Grid *grid, const double *dense) {
    double total = 0.0;
    for (size_t row = 0; row < grid->rows; row++) {
        total += mg_dot(grid->volume[row], dense + row * grid->row_length, grid->row_length);
    }
    return total;
}
