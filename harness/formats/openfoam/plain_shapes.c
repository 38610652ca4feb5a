/* Finds the hexahedra, wedges, pyramids and tetrahedra among the cells, by following edges. */
#include "harness/formats/openfoam/poly_mesh.h"

enum { MOST_EDGES = 24 };

/* Each edge of each face of a cell, in the direction in which the face turns. */
typedef struct {
    uint64_t ends[MOST_EDGES]; /* from edge_between */
    struct {
        unsigned char next; /* the edge that follows it in its face */
        unsigned char size; /* of that face */
    } links[MOST_EDGES];
    size_t count;
} Edges;

static uint64_t edge_between(uint32_t from, uint32_t to) {
    return (uint64_t)from << 32 | to;
}

static uint32_t edge_start(const Edges *edges, size_t edge) {
    return (uint32_t)(edges->ends[edge] >> 32);
}

static uint32_t edge_end(const Edges *edges, size_t edge) {
    return (uint32_t)edges->ends[edge];
}

/* False if there are too many for a plain shape. */
static bool list_edges(const PolyMesh *mesh, const uint32_t *sides, size_t count, Edges *edges) {
    size_t first = 0;
    for (size_t i = 0; i < count; i++) {
        const Ring ring = ring_of_side(mesh, sides[i]);
        if (first + ring.size > MOST_EDGES) {
            return false;
        }
        for (size_t k = 0; k < ring.size; k++) {
            const size_t next = k + 1 < ring.size ? k + 1 : 0;
            edges->ends[first + k] = edge_between(ring_node(ring, k), ring_node(ring, next));
            edges->links[first + k].next = (unsigned char)(first + next);
            edges->links[first + k].size = (unsigned char)ring.size;
        }
        first += ring.size;
    }
    edges->count = first;
    return true;
}

/* The count of edges if there is none. */
static size_t find_edge(const Edges *edges, uint32_t from, uint32_t to) {
    size_t edge = 0;
    while (edge < edges->count && edges->ends[edge] != edge_between(from, to)) {
        edge++;
    }
    return edge;
}

/* `face` has a count, and then the places of its nodes among the corners. */
static bool has_face(const Edges *edges, const uint32_t *face, const uint32_t *corners) {
    size_t edge = find_edge(edges, corners[face[1]], corners[face[2]]);
    bool same = edge < edges->count && edges->links[edge].size == face[0];
    for (size_t k = 3; same && k <= face[0]; k++) {
        edge = edges->links[edge].next;
        same = edge_end(edges, edge) == corners[face[k]];
    }
    return same;
}

static bool is_shape(const Edges *edges, CellType shape, const uint32_t *corners) {
    const size_t count = least_corners(shape);
    bool same = true;
    for (size_t i = 0; i < count; i++) {
        for (size_t k = 0; k < i; k++) {
            same &= corners[k] != corners[i];
        }
    }
    size_t length;
    const uint32_t *faces = shape_faces(shape, &length);
    for (size_t at = 0; same && at < length; at += faces[at] + 1) {
        same = has_face(edges, &faces[at], corners);
    }
    return same;
}

/* The corners are those of a base, and then those that its edges lead up to. In VTK's order only a
 * wedge's base turns outwards. */
static bool find_corners(const Edges *edges, CellType shape, size_t size, uint32_t *corners) {
    size_t base = 0;
    while (base < edges->count && edges->links[base].size != size) {
        base++;
    }
    for (size_t k = 0; base < edges->count && k < size; k++) {
        const size_t corner = shape == WEDGE ? k : size - 1 - k;
        const size_t wall =
            find_edge(edges, edge_end(edges, base + k), edge_start(edges, base + k));
        if (wall == edges->count) {
            return false;
        }
        corners[corner] = edge_start(edges, base + k);
        corners[size + corner] = edge_end(edges, edges->links[wall].next);
    }
    return base < edges->count && is_shape(edges, shape, corners);
}

CellType shape_of_sides(const PolyMesh *mesh, const uint32_t *sides, size_t count,
                        uint32_t *corners) {
    static const struct {
        CellType shape;
        size_t faces;
        size_t edges;
        size_t base;
    } PLAIN[] = {
        {HEXAHEDRON, 6, 24, 4}, {WEDGE, 5, 18, 3}, {PYRAMID, 5, 16, 4}, {TETRAHEDRON, 4, 12, 3}};
    Edges edges;
    if (!list_edges(mesh, sides, count, &edges)) {
        return POLYHEDRON;
    }
    for (size_t i = 0; i < COUNT(PLAIN); i++) {
        if (count == PLAIN[i].faces && edges.count == PLAIN[i].edges &&
            find_corners(&edges, PLAIN[i].shape, PLAIN[i].base, corners)) {
            return PLAIN[i].shape;
        }
    }
    return POLYHEDRON;
}
