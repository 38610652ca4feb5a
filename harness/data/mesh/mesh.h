/* An unstructured mesh. It does not change once it is measured. */
#ifndef HARNESS_DATA_MESH_MESH_H
#define HARNESS_DATA_MESH_MESH_H

#include "harness/base/text.h"
#include "harness/data/model/support.h"

/* Work on fewer takes less time than starting a thread. */
enum { CELLS_FOR_A_HELPER = 4096 };

/* As a fraction of a mesh's coordinates: what computing a node twice may leave between the two. */
static const double NODE_ROUND_OFF = 1e-12;

/* A file may have values on more than its domain. Each such place is a mesh of its own. */
typedef enum {
    MESH_DOMAIN,
    MESH_PATCH,  /* a part of the boundary, or the faces that carry fluxes */
    MESH_EXTRA,  /* a place that only `compare` looks at, such as the nodes that no cell has */
    MESH_OVERLAP /* the same, but it depends on how the domain is split into pieces */
} MeshRole;

/* In the last two, x is the radius. Then y is the height, or the angle from the pole. */
typedef enum { CARTESIAN, CYLINDRICAL, SPHERICAL } Coordinates;

enum { MOST_LEVELS = 32 };

/* The cells of a refined mesh come in the order of their levels, from the coarsest. */
typedef struct {
    size_t count; /* 0 if its file does not tell of levels */
    size_t cells[MOST_LEVELS];
} Levels;

struct Mesh {
    size_t node_count;
    size_t cell_count;
    const double *nodes;        /* x, y and z of each */
    const unsigned char *types; /* as in shapes.h, but never a pixel or a voxel */
    const size_t *starts;       /* of each cell's members, and then their end */
    const uint32_t *members;
    const size_t *face_starts; /* the same for the faces of polyhedra, or NULL if there are none */
    const uint32_t *faces;
    MeshRole role;
    Levels levels;
    size_t piece_count;       /* that it was joined from, such as one for each rank */
    const size_t *piece_ends; /* for each of those, the cell after its last */
    const double *fractions;  /* of each cell that is outside an embedded body, or NULL */
    Coordinates coordinates;
    double node_precision; /* as a fraction, if its nodes are less sure than their digits show */
    bool is_one_block;     /* its cells are from one structured block */
    bool has_node_values;  /* so `on_nodes` is wanted */

    /* mesh_measure sets the rest. */
    size_t dimension; /* of its cells; any of a lower one weigh nothing */
    unsigned idle;    /* a bit for each axis along which it is flat or one cell thick */
    unsigned thin;    /* the second of those */
    unsigned tapered; /* those thin axes along which its thickness varies, as a wedge's does */
    bool slanted;     /* it is one cell thick along `across`, which is no axis */
    Vector across;
    double low[3];
    double high[3];
    double rounding;       /* the most that its file may have moved a node by */
    double domain_extent;  /* of an annex: the longest side of the domain's box */
    const uint32_t *sites; /* for each node, the first that is at the same place */
    bool has_welded_nodes; /* so `sites` is not just each node's own number */
    const double *centres[3];
    const double *volumes; /* per unit of thickness along each thin axis that is not tapered */
    double volume;
    double section;          /* its length, area or volume in the dimensions that count */
    double bulge[3];         /* how far a wedge's arc reaches beyond its flat outer side */
    size_t weighed;          /* cells that have a volume */
    size_t collapsed;        /* cells that should have one, but whose nodes leave them none */
    size_t repeats;          /* weighed cells that have the same nodes as an earlier one */
    const Support *on_nodes; /* or NULL. It is here so that twins share it (mesh_twins.h). */
};

static inline const double *node_position(const Mesh *mesh, size_t node) {
    return mesh->nodes + 3 * node;
}

static inline Vector cell_centre(const Mesh *mesh, size_t cell) {
    return (Vector){{mesh->centres[0][cell], mesh->centres[1][cell], mesh->centres[2][cell]}};
}

/* A cell's volume, and a cut through it, count only by this much. */
static inline double cell_fraction(const Mesh *mesh, size_t cell) {
    return mesh->fractions != NULL ? mesh->fractions[cell] : 1.0;
}

static inline const uint32_t *cell_nodes(const Mesh *mesh, size_t cell) {
    return mesh->members + mesh->starts[cell];
}

static inline size_t cell_size(const Mesh *mesh, size_t cell) {
    return mesh->starts[cell + 1] - mesh->starts[cell];
}

/* Asks for the positions of the nodes of the cells from `first` up to `end`, ahead of their use. If
 * the nodes are in no order, waiting for each in turn would take most of the time. */
static inline void prefetch_nodes(const Mesh *mesh, size_t first, size_t end) {
    for (size_t i = mesh->starts[first]; i < mesh->starts[end]; i++) {
        const double *position = node_position(mesh, mesh->members[i]);
        __builtin_prefetch(position);
        __builtin_prefetch(position + 2); /* it may be in the cache's next line */
    }
}

/* The d in h = (section/cells)^(1/d). */
static inline size_t mesh_span(const Mesh *mesh) {
    return mesh->dimension - (size_t)__builtin_popcount(mesh->thin) - mesh->slanted;
}

/* The axes that count for nothing, and along which nothing about it varies. */
static inline unsigned mesh_uniform_axes(const Mesh *mesh) {
    return mesh->idle & ~mesh->tapered;
}

/* A domain fails on a cell that is inverted, or if most cells are collapsed. The mesh has a cell or
 * more, and no node that is in none. */
bool mesh_measure(Arena *arena, Mesh *mesh, Error *error);

/* Its cells with their volumes, or its nodes with their shares of the cells around them. */
const Support *support_on_mesh(Arena *arena, const Mesh *mesh, MeshPart part);

/* How many of x, y and z are left without those at the end that count for nothing. */
size_t mesh_axes_in_use(const Mesh *mesh);
/* "triangle 17 at x = 0.5, y = 0.25" */
Place cell_place(const Mesh *mesh, size_t cell);

/* welding.c: finds the mesh's `sites`, and returns `has_welded_nodes`. Along each axis, round-off
 * is a fraction of `sizes`. */
bool weld_nodes(const Mesh *mesh, Vector sizes, uint32_t *sites);

/* layers.c: sets `thin` and the members that go with it, for a mesh whose cells are measured and
 * whose flat axes are known. Returns the product of the thicknesses that do not vary. */
double mesh_find_layers(Mesh *mesh);

/* inversion.c. `turns` has what cell_simplices gave for each cell. */
bool mesh_is_unfolded(Mesh *mesh, const signed char *turns, Error *error);

#endif
