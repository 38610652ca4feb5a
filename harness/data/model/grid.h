/* The harness's own description of a staggered grid. Arrays on it have one entry for each cell,
 * with x varying fastest; for faces that is the cell's low face. Axes not in use have one cell of
 * width 1. */
#ifndef HARNESS_DATA_MODEL_GRID_H
#define HARNESS_DATA_MODEL_GRID_H

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    size_t dimensions;
    size_t cells[3];
    size_t count;
    double *edges[3];
    double *widths[3];
    bool wall[3];
    bool *solid; /* NULL when no cell is */
} Grid;

extern const char *const AXIS_NAMES[4];     /* x, y, z */
extern const char *const VELOCITY_NAMES[4]; /* u, v, w */

/* Allocates edges and widths, as cells of width 1. */
Grid grid_create(size_t dimensions, const size_t *cells);
void grid_free(Grid *grid);

/* Splits an index into one for each axis, and joins those again. */
static inline void split_index(const size_t *shape, size_t index, size_t *at) {
    /* NOLINTBEGIN(clang-analyzer-core.DivideZero): a shape that has an index has no empty axis */
    const size_t row = index / shape[0];
    at[0] = index - row * shape[0];
    at[2] = shape[2] > 1 ? row / shape[1] : 0;
    /* NOLINTEND(clang-analyzer-core.DivideZero) */
    at[1] = row - at[2] * shape[1];
}

/* Moves on to the next index, without split_index's divisions. False after the last. */
static inline bool next_index(const size_t *shape, size_t *at) {
    for (size_t a = 0; a < 3; a++) {
        if (++at[a] < shape[a]) {
            return true;
        }
        at[a] = 0;
    }
    return false;
}

static inline size_t join_index(const size_t *shape, size_t i, size_t j, size_t k) {
    return i + shape[0] * (j + shape[1] * k);
}

static inline bool grid_is_solid(const Grid *grid, size_t cell) {
    return grid->solid != NULL && grid->solid[cell];
}

/* Neighbours wrap around at the ends. */
size_t grid_below(const Grid *grid, size_t cell, size_t axis);
size_t grid_above(const Grid *grid, size_t cell, size_t axis);

/* The last of the rising `values` that is not above x, or 0. */
size_t locate(const double *values, size_t count, double x);

/* The cell that holds a position, or the nearest. */
size_t grid_cell_at(const Grid *grid, const double *position);

double grid_width(const Grid *grid, size_t cell, size_t axis);
double grid_centre(const Grid *grid, size_t axis, size_t i);
double grid_volume(const Grid *grid, size_t cell); /* 0 if solid */
bool grid_is_open(const Grid *grid, size_t cell, size_t axis);
double grid_dual_volume(const Grid *grid, size_t cell, size_t axis); /* 0 if closed */

/* (|K| q_K + |L| q_L)/(2|D|) on a cell's low face. */
double grid_dual_mean(const Grid *grid, const double *q, size_t cell, size_t axis);

/* The volume mean over the fluid. */
double grid_mean(const Grid *grid, const double *q);

size_t grid_fluid_cells(const Grid *grid);
/* Whether no cell is solid, and each axis but the last has equal widths. */
bool grid_suits_fft(const Grid *grid);

/* A fluid cell that cannot be reached from the first one, or grid->count if there is none. */
size_t grid_cut_off_cell(const Grid *grid);

typedef struct {
    char text[192];
} Place;

/* "cell (3, 4) at x = 0.35, y = 0.45". Without `at`, only the position. */
Place place_of(const char *noun, size_t dimensions, const size_t *at, const double *position);
Place grid_place(const Grid *grid, size_t cell);

#endif
