/* Whether two meshes are the same, with their cells and nodes in any order and in any pieces. Cells
 * are paired by their centres, and then nodes within each pair of cells, so a node that is repeated
 * is told from its twins by the cell that it belongs to. */
#ifndef HARNESS_DATA_MESH_MESH_PAIRING_H
#define HARNESS_DATA_MESH_MESH_PAIRING_H

#include "harness/data/mesh/mesh.h"
#include "harness/data/model/field.h"

#define UNPAIRED UINT32_MAX

typedef struct {
    const Mesh *mesh;
    const Mesh *other;
    const uint32_t *cells;   /* each cell's partner; NULL if the two are one mesh */
    const uint32_t *members; /* the partner of each of mesh->members */
    const uint32_t *nodes;   /* each node's, unless one has several */
} MeshPairing;

/* If they differ, the error says how, as in "4 cells, and in the golden it has 5". */
bool pair_meshes(Arena *arena, const Mesh *mesh, const Mesh *other, const char *other_name,
                 MeshPairing *pairing, Error *error);

/* Puts the other's values in the order of `own`, which is on the same part of the first mesh. A
 * node with several partners gets the value that is furthest from its own. */
void mesh_align(Arena *arena, const MeshPairing *pairing, const Component *own, Component *other);

/* Brings another field with as many parts into the order of this one, on a mesh or not. The error
 * is as in "u has 4 points, and in the golden it has 5". */
bool field_align(Arena *arena, Field own, Field *other, const char *other_name, Error *error);

#endif
