#include "harness/euler/row_geometry.h"

#include "harness/base/memory.h"
#include "harness/base/parallel.h"

#include <math.h>
#include <string.h>

/* Whether a row's geometry differs from the last that was made. */
static bool is_stale(const Grid *grid, RowGeometry *geometry, const size_t *at, size_t axis) {
    const bool across = axis == 1 || axis == 2;
    const size_t below = across ? (at[axis] > 0 ? at[axis] : grid->cells[axis]) - 1 : 0;
    const double key[] = {grid->widths[1][at[1]], grid->widths[2][at[2]],
                          across ? grid->widths[axis][below] : 0.0,
                          across && grid->wall[axis] && at[axis] == 0 ? 1.0 : 0.0};
    bool stale = grid->solid != NULL;
    for (size_t i = 0; i < COUNT(key); i++) {
        stale = stale || key[i] != geometry->made_for[i];
        geometry->made_for[i] = key[i];
    }
    return stale;
}

/* The geometry of a row's cells, as if none were solid. */
VECTOR_LOOP void measure_cells(const Grid *grid, const RowGeometry *geometry, const size_t *at) {
    const double *widths = grid->widths[0];
    const double height = grid->widths[1][at[1]];
    const double depth = grid->widths[2][at[2]];
    const size_t length = grid->cells[0];
    double *volume = geometry->volume;
    double *hidden = geometry->hidden;
#pragma omp simd
    for (size_t x = 0; x < length; x++) {
        volume[x] = widths[x] * height * depth;
        hidden[x] = 0.0;
    }
}

/* The geometry of a row's faces on one axis, as if all were open. */
VECTOR_LOOP void measure_faces(const Grid *grid, const RowGeometry *geometry, const size_t *at,
                               size_t axis) {
    const size_t length = grid->cells[0];
    const double *widths = grid->widths[0];
    size_t below[] = {0, at[1], at[2]};
    below[axis] = (at[axis] > 0 ? at[axis] : grid->cells[axis]) - 1;
    const double low_height = grid->widths[1][below[1]];
    const double low_depth = grid->widths[2][below[2]];
    const double low_across = grid->widths[axis][below[axis]];
    const double high_across = grid->widths[axis][at[axis]];
    double *volume = geometry->volume;
    double *share = geometry->share;
    double *reach = geometry->reach;
    measure_cells(grid, geometry, at);

    /* Until the loop replaces them, `share` has the widths along x of the cells below the faces. */
    const size_t shift = axis == 0 ? 1 : 0;
    share[0] = widths[below[0]];
    memcpy(share + shift, widths, (length - shift) * sizeof *widths);
#pragma omp simd
    for (size_t x = 0; x < length; x++) {
        const double low = axis == 0 ? share[x] : low_across;
        const double both = low + (axis == 0 ? widths[x] : high_across);
        volume[x] = 0.5 * (volume[x] + share[x] * low_height * low_depth);
        share[x] = low / both;
        reach[x] = 2.0 / both;
    }
}

void row_geometry_update(const Grid *grid, RowGeometry *geometry, const size_t *at, size_t axis) {
    if (!is_stale(grid, geometry, at, axis)) {
        return;
    }
    if (axis < 3) {
        measure_faces(grid, geometry, at, axis);
    } else {
        measure_cells(grid, geometry, at);
    }
    /* With no solid, a face is closed only if it is the row's first, or if the whole row is a wall.
     */
    const bool is_wall = (axis == 1 || axis == 2) && grid->wall[axis] && at[axis] == 0;
    const size_t end = grid->solid != NULL || is_wall ? grid->cells[0] : 1;
    const size_t first = join_index(grid->cells, 0, at[1], at[2]);
    for (size_t x = 0; x < end; x++) {
        if (axis < 3 ? !grid_is_open(grid, first + x, axis) : grid_is_solid(grid, first + x)) {
            geometry->volume[x] = 0.0;
            geometry->reach[x] = 0.0;
            geometry->hidden[x] = -INFINITY;
        }
    }
}
