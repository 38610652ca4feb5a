/* The harness's own description of a staggered grid. Arrays on it have one entry for each cell,
 * with x varying fastest; for faces that is the cell's low face. Axes not in use have one cell of
 * width 1. */
#ifndef HARNESS_FIELDS_MESH_H
#define HARNESS_FIELDS_MESH_H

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
} Mesh;

extern const char *const AXIS_NAMES[4];     /* x, y, z */
extern const char *const VELOCITY_NAMES[4]; /* u, v, w */

/* Allocates edges and widths, as cells of width 1. */
Mesh mesh_create(size_t dimensions, const size_t *cells);
void mesh_free(Mesh *mesh);

/* Splits an index into one for each axis. */
void split_index(const size_t *shape, size_t index, size_t *at);

static inline bool mesh_is_solid(const Mesh *mesh, size_t cell) {
    return mesh->solid != NULL && mesh->solid[cell];
}

/* Neighbours wrap around at the ends. */
size_t mesh_below(const Mesh *mesh, size_t cell, size_t axis);
size_t mesh_above(const Mesh *mesh, size_t cell, size_t axis);

/* The last of the rising `values` that is not above x, or 0. */
size_t locate(const double *values, size_t count, double x);

/* The cell that holds a position, or the nearest. */
size_t mesh_cell_at(const Mesh *mesh, const double *position);

double mesh_width(const Mesh *mesh, size_t cell, size_t axis);
double mesh_centre(const Mesh *mesh, size_t axis, size_t i);
double mesh_volume(const Mesh *mesh, size_t cell); /* 0 if solid */
bool mesh_is_open(const Mesh *mesh, size_t cell, size_t axis);
double mesh_dual_volume(const Mesh *mesh, size_t cell, size_t axis); /* 0 if closed */

/* (|K| q_K + |L| q_L)/(2|D|) on a cell's low face. */
double mesh_dual_mean(const Mesh *mesh, const double *q, size_t cell, size_t axis);

/* The volume mean over the fluid. */
double mesh_mean(const Mesh *mesh, const double *q);

size_t mesh_fluid_cells(const Mesh *mesh);
bool mesh_is_uniform(const Mesh *mesh);

/* A fluid cell that cannot be reached from the first one, or mesh->count if there is none. */
size_t mesh_cut_off_cell(const Mesh *mesh);

typedef struct {
    char text[192];
} Place;

/* "cell (3, 4) at x = 0.35, y = 0.45". Without `at`, only the position. */
Place place_of(const char *noun, size_t dimensions, const size_t *at, const double *position);
Place mesh_place(const Mesh *mesh, size_t cell);

#endif
