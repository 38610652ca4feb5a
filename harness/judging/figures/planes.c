#include "harness/judging/figures/planes.h"

#include "harness/base/sorting.h"
#include "harness/data/mesh/locator.h"
#include "harness/data/mesh/mesh.h"

#include <math.h>
#include <stdlib.h>

enum { MOST_PIXELS = 256 };
static const double PIXELS_IN_THINNEST_CELL = 3.0;

/* A mesh whose cells are this many pixels across has its edges left blank. */
static const double PIXELS_FOR_EDGES = 6.0;
static const double LONG_SIDE = 240.0;

static size_t nearest_node(const Mesh *mesh, size_t cell, const double *position) {
    size_t nearest = 0;
    double least = INFINITY;
    for (size_t i = 0; i < cell_size(mesh, cell); i++) {
        const double *at = node_position(mesh, cell_nodes(mesh, cell)[i]);
        const Vector offset = vector_minus(vector_of(at), vector_of(position));
        const double distance = dot(offset, offset);
        nearest = distance < least ? cell_nodes(mesh, cell)[i] : nearest;
        least = fmin(least, distance);
    }
    return nearest;
}

static bool is_on_edge(const Plane *plane, const size_t *cells, size_t pixel) {
    const size_t width = plane->pixels[0];
    return (width > 0 && pixel % width > 0 && cells[pixel] != cells[pixel - 1]) ||
           (pixel >= width && cells[pixel] != cells[pixel - width]);
}

/* Returns how many pixels are on an edge. */
static size_t find_cells(const Support *on, const Plane *plane, size_t *cells) {
    const Mesh *mesh = on->mesh;
    const size_t across = plane->axes[2];
    const double inset =
        1e-6 * (mesh->high[across] - mesh->low[across]); /* as a cut takes a face */
    Raster raster = {.count = {1, 1, 1}};
    raster.first[across] = fmin(plane->through[across] + inset, mesh->high[across] - inset);
    for (size_t k = 0; k < 2; k++) {
        const size_t axis = plane->axes[k];
        raster.count[axis] = plane->pixels[k];
        raster.step[axis] = (plane->high[k] - plane->low[k]) / (double)plane->pixels[k];
        raster.first[axis] = plane->low[k] + 0.5 * raster.step[axis];
    }
    AUTO_FREE size_t *found = NEW(size_t, plane->pixels[0] * plane->pixels[1]);
    raster_find_cells(mesh, &raster, found);
    size_t edges = 0;
    for (size_t pixel = 0; pixel < plane->pixels[0] * plane->pixels[1]; pixel++) {
        size_t at[] = {0, 0, 0};
        at[plane->axes[0]] = pixel % plane->pixels[0];
        at[plane->axes[1]] = plane->pixels[1] - 1 - pixel / plane->pixels[0];
        const size_t cell = cells[pixel] = found[join_index(raster.count, at[0], at[1], at[2])];
        plane->points[pixel] = cell < mesh->cell_count ? cell : on->count;
        if (on->part == OF_NODES && cell < mesh->cell_count) {
            plane->points[pixel] = nearest_node(mesh, cell, raster_position(&raster, at).xyz);
        }
        edges += is_on_edge(plane, cells, pixel);
    }
    return edges;
}

/* Finds which point of a mesh each pixel shows: its cell, or that cell's nearest node. */
static void plane_on_mesh(Arena *arena, const Support *on, Plane *plane) {
    const Mesh *mesh = on->mesh;
    double sides[2];
    for (size_t k = 0; k < 2; k++) {
        plane->low[k] = mesh->low[plane->axes[k]];
        plane->high[k] = mesh->high[plane->axes[k]];
        sides[k] = plane->high[k] - plane->low[k];
    }
    for (size_t k = 0; k < 2; k++) {
        plane->pixels[k] =
            (size_t)ceil(LONG_SIDE * fmax(0.25, sides[k] / fmax(sides[0], sides[1])));
    }
    const size_t count = plane->pixels[0] * plane->pixels[1];
    size_t *cells = TAKE(arena, size_t, count);
    plane->points = TAKE(arena, size_t, count);
    plane->shows_edges =
        PIXELS_FOR_EDGES * (double)find_cells(on, plane, cells) < 2.0 * (double)count;
    size_t *of_cell =
        on->part == OF_CUT ? TAKE(arena, size_t, mesh->cell_count + 1) : NULL; /* from 1 */
    for (size_t i = 0; of_cell != NULL && i < on->count; i++) {
        of_cell[on->cells[i]] = i + 1;
    }
    for (size_t pixel = 0; pixel < count; pixel++) {
        if (of_cell != NULL) {
            plane->points[pixel] =
                of_cell[cells[pixel]] > 0 ? of_cell[cells[pixel]] - 1 : on->count;
        }
        if (plane->shows_edges && is_on_edge(plane, cells, pixel)) {
            plane->points[pixel] = on->count;
        }
    }
}

/* A surface that bends in space has next to nothing in any plane, so it is shown as its points. */
static bool fills_its_space(const Mesh *mesh) {
    return mesh != NULL && mesh_span(mesh) + (size_t)__builtin_popcount(mesh->idle) == 3;
}

Plane plane_of(Arena *arena, const Support *on, const size_t *axes, size_t through) {
    Plane plane = {.axes = {axes[0], axes[1], 3 - axes[0] - axes[1]}};
    support_position(on, through, plane.through);
    if (fills_its_space(on->mesh)) {
        plane_on_mesh(arena, on, &plane);
        return plane;
    }
    for (size_t k = 0; k < 2; k++) {
        const size_t a = plane.axes[k];
        const size_t n = on->kind != LATTICE ? on->count : on->shape[a];
        const double *ends = on->kind != LATTICE ? on->coordinates[a] : on->bounds[a];
        plane.low[k] = plane.high[k] = ends[0];
        bool even = true;
        double thinnest = INFINITY;
        for (size_t i = 1; i < n + (on->kind == LATTICE); i++) {
            plane.low[k] = fmin(plane.low[k], ends[i]);
            plane.high[k] = fmax(plane.high[k], ends[i]);
            even = even && fabs((ends[i] - ends[i - 1]) / (ends[1] - ends[0]) - 1.0) < 1e-3;
            thinnest = fmin(thinnest, fabs(ends[i] - ends[i - 1]));
        }
        const double span = plane.high[k] - plane.low[k];
        const double wanted = on->kind != LATTICE ? 0.7 * sqrt((double)n)
                              : even              ? (double)n
                                                  : PIXELS_IN_THINNEST_CELL * span / thinnest;
        plane.pixels[k] = (size_t)fmin(ceil(wanted), MOST_PIXELS);
    }
    return plane;
}

/* The pixels that a point covers along one of the plane's axes: at least one, and else those whose
 * centres are in its cell. */
static void pixel_span(const Support *on, const Plane *plane, size_t k, size_t i, size_t *span) {
    const size_t a = plane->axes[k];
    const double count = (double)plane->pixels[k];
    const double scale =
        plane->high[k] > plane->low[k] ? count / (plane->high[k] - plane->low[k]) : 0.0;
    const double own = fmin(count - 1.0, floor((on->coordinates[a][i] - plane->low[k]) * scale));
    span[0] = span[1] = (size_t)fmax(0.0, own);
    if (on->kind == LATTICE) {
        span[0] =
            (size_t)fmax(0.0, fmin(own, ceil((on->bounds[a][i] - plane->low[k]) * scale - 0.5)));
        span[1] = (size_t)fmax(
            own, fmin(count - 1.0, ceil((on->bounds[a][i + 1] - plane->low[k]) * scale - 1.5)));
    }
}

/* The spans of all the places along one of a lattice's axes, which many points share. */
static size_t *lattice_spans(const Support *on, const Plane *plane, size_t k) {
    const size_t count = on->shape[plane->axes[k]];
    size_t *spans = NEW(size_t, 2 * count);
    for (size_t i = 0; i < count; i++) {
        pixel_span(on, plane, k, i, &spans[2 * i]);
    }
    return spans;
}

/* From 1 to 255. It is called for every point, so it does without fmin, fmax and lround. */
static int level_of(double value, const double *range) {
    const double fraction = range[1] > range[0] ? (value - range[0]) / (range[1] - range[0]) : 0.5;
    return !(fraction > 0.0) ? 1 : fraction >= 1.0 ? 255 : (int)(254.0 * fraction + 1.5);
}

typedef struct {
    const Component *part;
    const Plane *plane;
    const double *range;
    unsigned char *levels;
} Canvas;

/* Of the points that cover a pixel, it shows the one that is furthest from the middle level. */
static inline void paint(const Canvas *canvas, size_t point, const size_t *across,
                         const size_t *up) {
    const double value = canvas->part->values[point];
    if (!(canvas->part->on->measure[point] > 0.0) || !isfinite(value)) {
        return;
    }
    const int level = level_of(value, canvas->range);
    const size_t *pixels = canvas->plane->pixels;
    for (size_t row = up[0]; row <= up[1]; row++) {
        for (size_t column = across[0]; column <= across[1]; column++) {
            unsigned char *pixel = &canvas->levels[(pixels[1] - 1 - row) * pixels[0] + column];
            if (*pixel == 0 || abs(level - 128) > abs(*pixel - 128)) {
                *pixel = (unsigned char)level;
            }
        }
    }
}

/* Paints the layer of points that the plane goes through. */
static void paint_lattice(const Canvas *canvas) {
    const Support *on = canvas->part->on;
    const size_t *axes = canvas->plane->axes;
    const size_t strides[] = {1, on->shape[0], on->shape[0] * on->shape[1]};
    size_t layer = 0;
    while (layer + 1 < on->shape[axes[2]] &&
           on->coordinates[axes[2]][layer] != canvas->plane->through[axes[2]]) {
        layer++;
    }
    AUTO_FREE size_t *across = lattice_spans(on, canvas->plane, 0);
    AUTO_FREE size_t *up = lattice_spans(on, canvas->plane, 1);
    for (size_t k = 0; k < on->shape[axes[1]]; k++) {
        const size_t first = layer * strides[axes[2]] + k * strides[axes[1]];
        for (size_t i = 0; i < on->shape[axes[0]]; i++) {
            paint(canvas, first + i * strides[axes[0]], &across[2 * i], &up[2 * k]);
        }
    }
}

static void paint_points(const Canvas *canvas) {
    const Support *on = canvas->part->on;
    const Plane *plane = canvas->plane;
    const size_t normal = plane->axes[2];
    const bool flat = normal >= on->dimensions || on->idle >> normal & 1U;
    for (size_t i = 0; i < on->count; i++) {
        if (flat || on->coordinates[normal][i] == plane->through[normal]) {
            size_t across[2];
            size_t up[2];
            pixel_span(on, plane, 0, i, across);
            pixel_span(on, plane, 1, i, up);
            paint(canvas, i, across, up);
        }
    }
}

unsigned char *rasterise(const Component *part, const Plane *plane, const double *range) {
    const Support *on = part->on;
    const size_t pixels = plane->pixels[0] * plane->pixels[1];
    const Canvas canvas = {part, plane, range, NEW(unsigned char, pixels)};
    for (size_t pixel = 0; plane->points != NULL && pixel < pixels; pixel++) {
        const size_t i = plane->points[pixel];
        canvas.levels[pixel] = i < on->count && on->measure[i] > 0.0
                                   ? (unsigned char)level_of(part->values[i], range)
                                   : 0;
    }
    if (on->kind == LATTICE) {
        paint_lattice(&canvas);
    } else if (!plane->shows_edges) {
        paint_points(&canvas);
    }
    return canvas.levels;
}
