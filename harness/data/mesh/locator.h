/* Finds the cell of a mesh that holds a position, by a tree of boxes. */
#ifndef HARNESS_DATA_MESH_LOCATOR_H
#define HARNESS_DATA_MESH_LOCATOR_H

#include "harness/data/mesh/mesh.h"

typedef struct Locator Locator;

/* It lasts as long as the arena. */
Locator *locator_create(Arena *arena, const Mesh *mesh);

/* The mesh's count of cells if there is none. Idle axes play no part. With `near`, a position just
 * outside gets the nearest cell, since two meshes cut the corners of one curve differently. */
size_t locator_find(const Locator *locator, const double *position, bool near);

#endif
