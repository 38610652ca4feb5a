/* Finds the cell of a mesh that holds a position, by a tree of boxes. */
#ifndef HARNESS_DATA_MESH_LOCATOR_H
#define HARNESS_DATA_MESH_LOCATOR_H

#include "harness/data/mesh/mesh.h"

typedef struct Locator Locator;

/* For positions in the region, which costs less the smaller that is. It lasts as long as the arena.
 */
Locator *locator_for_region(Arena *arena, const Mesh *mesh, Bounds region);

/* The mesh's count of cells if there is none. Idle axes play no part. With `near`, a position just
 * outside gets the nearest cell, since two meshes cut the corners of one curve differently. */
size_t locator_find(const Locator *locator, const double *position, bool near);

/* Evenly spaced positions, with x varying fastest. Where there is just one, the step is 0. */
typedef struct {
    double first[3];
    double step[3];
    size_t count[3];
} Raster;

static inline Vector raster_position(const Raster *raster, const size_t *at) {
    Vector position;
    for (size_t a = 0; a < 3; a++) {
        position.xyz[a] = raster->first[a] + (double)at[a] * raster->step[a];
    }
    return position;
}

/* raster.c: finds the cell of each of those, as locator_find does without `near`. It needs no tree,
 * so it is quicker for the pixels of a picture. */
void raster_find_cells(const Mesh *mesh, const Raster *raster, size_t *cells);

#endif
