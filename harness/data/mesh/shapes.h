/* The kinds of cell, by VTK's numbers and with VTK's order of nodes, and their geometry. */
#ifndef HARNESS_DATA_MESH_SHAPES_H
#define HARNESS_DATA_MESH_SHAPES_H

#include "harness/data/mesh/mesh.h"

typedef enum {
    VERTEX = 1,
    POLY_VERTEX = 2,
    LINE = 3,
    POLY_LINE = 4,
    TRIANGLE = 5,
    POLYGON = 7,
    PIXEL = 8,
    QUADRILATERAL = 9,
    TETRAHEDRON = 10,
    VOXEL = 11,
    HEXAHEDRON = 12,
    WEDGE = 13,
    PYRAMID = 14,
    POLYHEDRON = 42
} CellType;

enum { MOST_CORNERS = 8 }; /* of a solid that is no polyhedron */

/* A cell of higher order has its corners first, and only they give its geometry. */
typedef struct {
    const char *name;
    CellType linear; /* the shape of its corners, or 0 if it is not read */
    size_t nodes;    /* or 0 for any number, from the corners up */
} Shape;

typedef struct {
    size_t dimension;
    size_t corners;     /* the fewest */
    size_t length;      /* of the faces */
    uint32_t faces[30]; /* each is a count, and its corners anticlockwise from outside */
} LinearShape;

enum { SHAPE_COUNT = 82 };

extern const Shape SHAPES[SHAPE_COUNT];
extern const LinearShape LINEAR_SHAPES[POLYHEDRON + 1];

/* Its name is NULL if it is unknown. */
static inline Shape shape_of(long type) {
    return type >= 0 && type < SHAPE_COUNT ? SHAPES[type] : (Shape){0};
}

static inline size_t shape_dimension(CellType linear) {
    return LINEAR_SHAPES[linear].dimension;
}

static inline size_t least_corners(CellType linear) {
    return LINEAR_SHAPES[linear].corners;
}

/* The shape of its corners. */
static inline CellType cell_shape(const Mesh *mesh, size_t cell) {
    return SHAPES[mesh->types[cell]].linear;
}

/* How many it has. */
static inline size_t cell_corners(const Mesh *mesh, size_t cell) {
    const CellType linear = cell_shape(mesh, cell);
    return SHAPES[linear].nodes > 0 ? SHAPES[linear].nodes : cell_size(mesh, cell);
}

/* The box around its corners. */
static inline Bounds cell_box(const Mesh *mesh, size_t cell) {
    const uint32_t *nodes = cell_nodes(mesh, cell);
    Bounds box = EMPTY_BOUNDS;
    for (size_t i = 0, corners = cell_corners(mesh, cell); i < corners; i++) {
        bounds_include(&box, node_position(mesh, nodes[i]));
    }
    return box;
}

/* The most cells that are worked on side by side, in the lanes of the processor's vectors. */
enum { CELLS_AT_ONCE = 32 };

/* How many of those, from `first` on and before `end`, have the same type. */
static inline size_t cells_alike(const Mesh *mesh, size_t first, size_t end) {
    size_t count = 1;
    while (count < CELLS_AT_ONCE && first + count < end &&
           mesh->types[first + count] == mesh->types[first]) {
        count++;
    }
    return count;
}

/* The faces of a cell of three dimensions, each as a count and then its nodes. They all turn the
 * same way. */
typedef struct {
    const uint32_t *items;
    size_t length;
    uint32_t room[30];
} Faces;

void cell_faces(const Mesh *mesh, size_t cell, Faces *faces);

/* The same for any shape but a polyhedron, with the places of its corners for nodes. */
static inline const uint32_t *shape_faces(CellType linear, size_t *length) {
    *length = LINEAR_SHAPES[linear].length;
    return LINEAR_SHAPES[linear].faces;
}

/* The area of a ring of nodes, as a vector about which the ring turns anticlockwise. */
void face_area(const double *nodes, const uint32_t *ring, size_t count, double *area);

/* A point, a segment, a triangle or a tetrahedron. */
typedef struct {
    Vector at[4];
    double sign; /* -1 where it takes back what others cover outside a concave cell */
} Simplex;

/* Starts as {0}, and can be used again. */
typedef struct {
    size_t dimension;
    Simplex *items;
    size_t count;
    size_t room;
} Simplices;

Simplex *simplices_add(Simplices *simplices);
void simplices_free(Simplices *simplices);
double simplex_measure(const Simplex *simplex, size_t dimension); /* with its sign */

/* Their total measure, and their centroid if that is not 0. */
double simplices_measure(const Simplices *simplices, Vector *centre);

/* Splits a cell about the middles of itself and its faces. Returns 1 or -1 for the way in which it
 * turns: in three dimensions by VTK's order, and else along or about its leading axis. */
int cell_simplices(const Mesh *mesh, size_t cell, Simplices *simplices);

/* What its simplices add up to. */
typedef struct {
    size_t dimension;
    int turn;       /* as from cell_simplices */
    double volume;  /* or area, or length */
    double covered; /* the same, with no simplex taking any back */
    Vector centre;
} CellMeasure;

/* These two may use `room` for the simplices. */
CellMeasure cell_measure(const Mesh *mesh, size_t cell, Simplices *room);
/* cell_measure.c: measures up to CELLS_AT_ONCE cells from `first` on, and returns how many. */
size_t cells_measure(const Mesh *mesh, size_t first, size_t end, Simplices *room,
                     CellMeasure *measures);

#endif
