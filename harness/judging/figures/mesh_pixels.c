/* Which point of a mesh each pixel of a plane shows: its cell, or that cell's nearest node. */
#include "harness/data/mesh/locator.h"
#include "harness/judging/figures/plane.h"

#include <math.h>

/* A mesh whose cells are this many pixels across has its edges left blank. */
static const double PIXELS_FOR_EDGES = 6.0;
static const double LONG_SIDE = 240.0;

static size_t nearest_node(const Mesh *mesh, size_t cell, const double *position) {
    size_t nearest = 0;
    double least = INFINITY;
    for (size_t i = 0; i < cell_size(mesh, cell); i++) {
        const double *at = node_position(mesh, cell_nodes(mesh, cell)[i]);
        const double distance =
            hypot(hypot(at[0] - position[0], at[1] - position[1]), at[2] - position[2]);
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
static size_t find_cells(Arena *arena, const Support *on, const Plane *plane, size_t *cells) {
    const Mesh *mesh = on->mesh;
    const Locator *locator = locator_create(arena, mesh);
    const size_t across = plane->axes[2];
    const double inset =
        1e-6 * (mesh->high[across] - mesh->low[across]); /* as a cut takes a face */
    size_t edges = 0;
    for (size_t pixel = 0; pixel < plane->pixels[0] * plane->pixels[1]; pixel++) {
        const size_t at[] = {pixel % plane->pixels[0],
                             plane->pixels[1] - 1 - pixel / plane->pixels[0]};
        double position[3];
        position[across] = fmin(plane->slice + inset, mesh->high[across] - inset);
        for (size_t k = 0; k < 2; k++) {
            position[plane->axes[k]] = plane->low[k] + (plane->high[k] - plane->low[k]) *
                                                           ((double)at[k] + 0.5) /
                                                           (double)plane->pixels[k];
        }
        const size_t cell = cells[pixel] = locator_find(locator, position, false);
        plane->points[pixel] = cell < mesh->cell_count ? cell : on->count;
        if (on->part == OF_NODES && cell < mesh->cell_count) {
            plane->points[pixel] = nearest_node(mesh, cell, position);
        }
        edges += is_on_edge(plane, cells, pixel);
    }
    return edges;
}

void plane_on_mesh(Arena *arena, const Support *on, Plane *plane) {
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
        PIXELS_FOR_EDGES * (double)find_cells(arena, on, plane, cells) < 2.0 * (double)count;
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
