#include "harness/data/model/support.h"

#include "harness/base/text.h"
#include "harness/data/mesh/levels.h"

#include <math.h>
#include <string.h>

Support lattice_begin(size_t dimensions) {
    static const double ORIGIN[2] = {0.0, 0.0};
    return (Support){.kind = LATTICE,
                     .dimensions = dimensions,
                     .count = 1,
                     .shape = {1, 1, 1},
                     .coordinates = {ORIGIN, ORIGIN, ORIGIN},
                     .bounds = {ORIGIN, ORIGIN, ORIGIN}};
}

void lattice_set_axis(Support *lattice, size_t axis, size_t count, const double *coordinates,
                      const double *bounds) {
    lattice->shape[axis] = count;
    lattice->coordinates[axis] = coordinates;
    lattice->bounds[axis] = bounds;
    lattice->count = lattice->shape[0] * lattice->shape[1] * lattice->shape[2];
}

const Support *support_measured(Arena *arena, const Support *support, const double *measure) {
    Support *copy = COPY_IN(arena, support, 1);
    copy->measure = measure;
    return copy;
}

const Support *support_uniform(Arena *arena, Support support, double measure) {
    double *measures = TAKE_UNSET(arena, double, support.count);
    for (size_t i = 0; i < support.count; i++) {
        measures[i] = measure;
    }
    return support_measured(arena, &support, measures);
}

/* Whether every face that meets at a point is open. */
static bool is_inside(const Grid *grid, size_t cell, unsigned staggered) {
    for (size_t a = 0; a < 3; a++) {
        if (staggered >> a & 1U) {
            const unsigned rest = staggered & ~(1U << a);
            return grid_is_open(grid, cell, a) && is_inside(grid, cell, rest) &&
                   is_inside(grid, grid_below(grid, cell, a), rest);
        }
    }
    return !grid_is_solid(grid, cell);
}

const Support *support_on_grid(Arena *arena, const Grid *grid, unsigned staggered) {
    Support lattice = {LATTICE, grid->dimensions, .on_grid = true, .staggered = staggered};
    double *spans[3];
    for (size_t a = 0; a < 3; a++) {
        const size_t n = grid->cells[a];
        const double *widths = grid->widths[a];
        const bool on_edges = staggered >> a & 1U;
        double *coordinates = TAKE(arena, double, n);
        double *bounds = TAKE(arena, double, n + 1);
        spans[a] = TAKE(arena, double, n);
        for (size_t i = 0; i < n; i++) {
            const double before = on_edges ? 0.5 * widths[(i + n - 1) % n] : 0.0;
            spans[a][i] = on_edges ? before + 0.5 * widths[i] : widths[i];
            coordinates[i] = on_edges ? grid->edges[a][i] : grid_centre(grid, a, i);
            bounds[i] = grid->edges[a][i] - before;
        }
        bounds[n] = on_edges ? grid_centre(grid, a, n - 1) : grid->edges[a][n];
        lattice_set_axis(&lattice, a, n, coordinates, bounds);
        lattice.period[a] = grid->wall[a] ? 0.0 : grid->edges[a][n] - grid->edges[a][0];
    }
    const bool closed_anywhere =
        grid->solid != NULL || grid->wall[0] || grid->wall[1] || grid->wall[2];
    double *measure = TAKE(arena, double, lattice.count);
    size_t at[] = {0, 0, 0};
    for (size_t i = 0; i < lattice.count; i++, next_index(lattice.shape, at)) {
        if (!closed_anywhere || is_inside(grid, i, staggered)) {
            measure[i] = spans[0][at[0]] * spans[1][at[1]] * spans[2][at[2]];
        }
    }
    return support_measured(arena, &lattice, measure);
}

const char *support_noun(const Support *support) {
    static const char *const NOUNS[] = {"cell", "face", "node", "node"};
    if (support->mesh != NULL && support->part != OF_CUT) {
        return support->part == OF_NODES ? "node" : "cell";
    }
    return support->on_grid ? NOUNS[__builtin_popcount(support->staggered)] : "point";
}

size_t support_coordinate_count(const Support *support, size_t axis) {
    return support->kind == LATTICE ? support->shape[axis] : support->count;
}

double points_along(const Support *support, size_t axis) {
    return support->kind == LATTICE
               ? (double)support->shape[axis]
               : pow((double)support->count, 1.0 / (double)support->dimensions);
}

void support_position(const Support *support, size_t index, double *position) {
    size_t at[3] = {index, index, index};
    if (support->kind == LATTICE) {
        split_index(support->shape, index, at);
    }
    for (size_t a = 0; a < 3; a++) {
        position[a] = a < support->dimensions ? support->coordinates[a][at[a]] : support->beyond[a];
    }
}

/* A table's rows were sorted, so their indices would mean nothing to its owner. */
Place support_place(const Support *support, size_t index) {
    size_t at[3];
    double position[3];
    split_index(support->shape, index, at);
    support_position(support, index, position);
    const bool numbered = support->mesh != NULL && support->part != OF_CUT;
    const Phrase noun = numbered && support->part == OF_CELLS
                            ? cell_name(support->mesh, "cell", index)
                            : phrase(numbered ? "%s %zu" : "%s", support_noun(support), index);
    return place_of(noun.text, support->dimensions, support->on_grid ? at : NULL, position);
}

void support_range(const Support *support, size_t axis, double *ends) {
    ends[0] = INFINITY;
    ends[1] = -INFINITY;
    for (size_t i = 0; i < support_coordinate_count(support, axis); i++) {
        const double at = support->coordinates[axis][i];
        ends[0] = at < ends[0] ? at : ends[0];
        ends[1] = at > ends[1] ? at : ends[1];
    }
}

Bounds support_bounds(const Support *support) {
    Bounds box = {{0.0}};
    for (size_t a = 0; a < support->dimensions && a < 3; a++) {
        double ends[2];
        support_range(support, a, ends);
        box.low[a] = ends[0];
        box.high[a] = ends[1];
    }
    return box;
}

double support_extent(const Support *support) {
    return support->count > 0 ? max_norm(bounds_sides(support_bounds(support))) : 0.0;
}

bool same_points(const Support *a, const Support *b) {
    bool same = a->kind == b->kind && a->dimensions == b->dimensions && a->part == b->part &&
                memcmp(a->shape, b->shape, sizeof a->shape) == 0;
    for (size_t axis = 0; same && a != b && axis < a->dimensions && axis < 3; axis++) {
        same = memcmp(a->coordinates[axis], b->coordinates[axis],
                      support_coordinate_count(a, axis) * sizeof(double)) == 0;
    }
    return same;
}
