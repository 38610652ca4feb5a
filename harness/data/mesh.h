/* An unstructured mesh. It does not change once it is measured. */
#ifndef HARNESS_DATA_MESH_H
#define HARNESS_DATA_MESH_H

#include "harness/base/text.h"
#include "harness/data/support.h"

#include <stdint.h>

/* Work on fewer takes less time than starting a thread. */
enum { CELLS_FOR_A_HELPER = 4096 };

struct Mesh {
    size_t node_count;
    size_t cell_count;
    const double *nodes;        /* x, y and z of each */
    const unsigned char *types; /* as in shapes.h, but never a pixel or a voxel */
    const size_t *starts;       /* of each cell's members, and then their end */
    const uint32_t *members;
    const size_t *face_starts; /* the same for the faces of polyhedra, or NULL if there are none */
    const uint32_t *faces;

    /* mesh_measure sets the rest. */
    size_t dimension; /* of its cells; any of a lower one weigh nothing */
    unsigned idle;    /* a bit for each axis along which it is flat or one cell thick */
    unsigned thin;    /* the second of those */
    double low[3];
    double high[3];
    double rounding;       /* the most that its file may have moved a node by */
    const uint32_t *sites; /* for each node, the first that is at the same place */
    const double *centres[3];
    const double *volumes; /* with a thin axis counting for nothing */
    double volume;
    size_t weighed; /* cells that have a volume */
    size_t repeats; /* those of them that have the same nodes as an earlier one */
};

static inline const double *node_position(const Mesh *mesh, size_t node) {
    return mesh->nodes + 3 * node;
}

static inline const uint32_t *cell_nodes(const Mesh *mesh, size_t cell) {
    return mesh->members + mesh->starts[cell];
}

static inline size_t cell_size(const Mesh *mesh, size_t cell) {
    return mesh->starts[cell + 1] - mesh->starts[cell];
}

/* The d in h = (volume/cells)^(1/d). */
static inline size_t mesh_span(const Mesh *mesh) {
    return mesh->dimension - (size_t)__builtin_popcount(mesh->thin);
}

/* Fails on a cell that is inverted, or that has no volume. The mesh has a cell or more. */
bool mesh_measure(Arena *arena, Mesh *mesh, Error *error);

/* Its cells with their volumes, or its nodes with their shares of the cells around them. */
const Support *support_on_mesh(Arena *arena, const Mesh *mesh, MeshPart part);

void cell_box(const Mesh *mesh, size_t cell, double *low, double *high);
/* "triangle 17 at x = 0.5, y = 0.25" */
Place cell_place(const Mesh *mesh, size_t cell);

/* inversion.c. `turns` has what cell_simplices gave for each cell. */
bool mesh_is_unfolded(Mesh *mesh, const signed char *turns, Error *error);

#endif
