#include "harness/data/mesh/shapes.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const Shape SHAPES[] = {[0] = {"empty cell"},
                               [VERTEX] = {"vertex", VERTEX, 1},
                               [POLY_VERTEX] = {"poly-vertex", POLY_VERTEX},
                               [LINE] = {"line", LINE, 2},
                               [POLY_LINE] = {"polyline", POLY_LINE},
                               [TRIANGLE] = {"triangle", TRIANGLE, 3},
                               [6] = {"triangle strip"},
                               [POLYGON] = {"polygon", POLYGON},
                               [PIXEL] = {"pixel", QUADRILATERAL, 4},
                               [QUADRILATERAL] = {"quadrilateral", QUADRILATERAL, 4},
                               [TETRAHEDRON] = {"tetrahedron", TETRAHEDRON, 4},
                               [VOXEL] = {"voxel", HEXAHEDRON, 8},
                               [HEXAHEDRON] = {"hexahedron", HEXAHEDRON, 8},
                               [WEDGE] = {"wedge", WEDGE, 6},
                               [PYRAMID] = {"pyramid", PYRAMID, 5},
                               [15] = {"pentagonal prism"},
                               [16] = {"hexagonal prism"},
                               [21] = {"quadratic line", LINE, 3},
                               [22] = {"quadratic triangle", TRIANGLE, 6},
                               [23] = {"quadratic quadrilateral", QUADRILATERAL, 8},
                               [24] = {"quadratic tetrahedron", TETRAHEDRON, 10},
                               [25] = {"quadratic hexahedron", HEXAHEDRON, 20},
                               [26] = {"quadratic wedge", WEDGE, 15},
                               [27] = {"quadratic pyramid", PYRAMID, 13},
                               [28] = {"biquadratic quadrilateral", QUADRILATERAL, 9},
                               [29] = {"triquadratic hexahedron", HEXAHEDRON, 27},
                               [30] = {"quadratic-linear quadrilateral", QUADRILATERAL, 6},
                               [31] = {"quadratic-linear wedge", WEDGE, 12},
                               [32] = {"biquadratic wedge", WEDGE, 18},
                               [33] = {"biquadratic hexahedron", HEXAHEDRON, 24},
                               [34] = {"biquadratic triangle", TRIANGLE, 7},
                               [35] = {"cubic line", LINE, 4},
                               [36] = {"quadratic polygon"},
                               [37] = {"triquadratic pyramid", PYRAMID, 19},
                               [41] = {"convex point set"},
                               [POLYHEDRON] = {"polyhedron", POLYHEDRON},
                               [68] = {"Lagrange line", LINE},
                               [69] = {"Lagrange triangle", TRIANGLE},
                               [70] = {"Lagrange quadrilateral", QUADRILATERAL},
                               [71] = {"Lagrange tetrahedron", TETRAHEDRON},
                               [72] = {"Lagrange hexahedron", HEXAHEDRON},
                               [73] = {"Lagrange wedge", WEDGE},
                               [74] = {"Lagrange pyramid", PYRAMID},
                               [75] = {"Bezier curve"},
                               [76] = {"Bezier triangle"},
                               [77] = {"Bezier quadrilateral"},
                               [78] = {"Bezier tetrahedron"},
                               [79] = {"Bezier hexahedron"},
                               [80] = {"Bezier wedge"},
                               [81] = {"Bezier pyramid"}};

static const struct {
    size_t dimension;
    size_t corners;
    size_t length;
    uint32_t faces[30]; /* each is a count, and its corners anticlockwise from outside */
} LINEAR[] = {
    [VERTEX] = {0, 1},
    [POLY_VERTEX] = {0, 1},
    [LINE] = {1, 2},
    [POLY_LINE] = {1, 2},
    [TRIANGLE] = {2, 3},
    [POLYGON] = {2, 3},
    [QUADRILATERAL] = {2, 4},
    [TETRAHEDRON] = {3, 4, 16, {3, 0, 2, 1, 3, 0, 1, 3, 3, 1, 2, 3, 3, 0, 3, 2}},
    [HEXAHEDRON] = {3, 8, 30, {4, 0, 3, 2, 1, 4, 4, 5, 6, 7, 4, 0, 1, 5, 4,
                               4, 1, 2, 6, 5, 4, 2, 3, 7, 6, 4, 3, 0, 4, 7}},
    [WEDGE] = {3, 6, 23, {3, 0, 1, 2, 3, 3, 5, 4, 4, 0, 3, 4, 1, 4, 1, 4, 5, 2, 4, 2, 5, 3, 0}},
    [PYRAMID] = {3, 5, 21, {4, 0, 3, 2, 1, 3, 0, 1, 4, 3, 1, 2, 4, 3, 2, 3, 4, 3, 3, 0, 4}},
    [POLYHEDRON] = {3, 4}};

Shape shape_of(long type) {
    return type >= 0 && (size_t)type < COUNT(SHAPES) ? SHAPES[type] : (Shape){0};
}

CellType cell_shape(const Mesh *mesh, size_t cell) {
    return SHAPES[mesh->types[cell]].linear;
}

size_t shape_dimension(CellType linear) {
    return LINEAR[linear].dimension;
}

size_t least_corners(CellType linear) {
    return LINEAR[linear].corners;
}

size_t cell_corners(const Mesh *mesh, size_t cell) {
    const CellType linear = cell_shape(mesh, cell);
    return SHAPES[linear].nodes > 0 ? SHAPES[linear].nodes : cell_size(mesh, cell);
}

const uint32_t *shape_faces(CellType linear, size_t *length) {
    *length = LINEAR[linear].length;
    return LINEAR[linear].faces;
}

void cell_faces(const Mesh *mesh, size_t cell, Faces *faces) {
    const CellType linear = cell_shape(mesh, cell);
    const uint32_t *pattern = LINEAR[linear].faces;
    const uint32_t *nodes = cell_nodes(mesh, cell);
    if (linear == POLYHEDRON) {
        faces->items = mesh->faces + mesh->face_starts[cell];
        faces->length = mesh->face_starts[cell + 1] - mesh->face_starts[cell];
        return;
    }
    faces->items = faces->room;
    faces->length = LINEAR[linear].length;
    for (size_t at = 0; at < faces->length; at += pattern[at] + 1U) {
        faces->room[at] = pattern[at];
        for (size_t i = at + 1; i <= at + pattern[at]; i++) {
            faces->room[i] = nodes[pattern[i]];
        }
    }
}

Simplex *simplices_add(Simplices *simplices) {
    if (simplices->count == simplices->room) {
        simplices->room = 2 * simplices->room + 32;
        simplices->items = resize(simplices->items, simplices->room, sizeof *simplices->items);
    }
    simplices->items[simplices->count].sign = 1.0;
    return &simplices->items[simplices->count++];
}

void simplices_free(Simplices *simplices) {
    free(simplices->items);
}

/* A segment's length and a triangle's area as vectors, or a tetrahedron's volume as the first. */
static inline Vector directed_measure(const Simplex *s, size_t dimension) {
    if (dimension < 2) {
        return vector_minus(s->at[dimension], s->at[0]);
    }
    const Vector u = vector_minus(s->at[1], s->at[0]);
    const Vector v = vector_minus(s->at[2], s->at[0]);
    const Vector area = {{0.5 * (u.xyz[1] * v.xyz[2] - u.xyz[2] * v.xyz[1]),
                          0.5 * (u.xyz[2] * v.xyz[0] - u.xyz[0] * v.xyz[2]),
                          0.5 * (u.xyz[0] * v.xyz[1] - u.xyz[1] * v.xyz[0])}};
    return dimension == 2 ? area : (Vector){{dot(area, vector_minus(s->at[3], s->at[0])) / 3.0}};
}

void face_area(const double *nodes, const uint32_t *ring, size_t count, double *area) {
    Vector sum = {{0.0}};
    for (size_t i = 2; i < count; i++) {
        const Simplex triangle = {{vector_of(nodes + 3 * (size_t)ring[0]),
                                   vector_of(nodes + 3 * (size_t)ring[i - 1]),
                                   vector_of(nodes + 3 * (size_t)ring[i])}};
        sum = vector_plus(sum, directed_measure(&triangle, 2));
    }
    memcpy(area, sum.xyz, sizeof sum.xyz);
}

double simplex_measure(const Simplex *simplex, size_t dimension) {
    const Vector m = directed_measure(simplex, dimension);
    if (dimension == 0 || dimension == 3) {
        return simplex->sign * (dimension == 0 ? 1.0 : fabs(m.xyz[0]));
    }
    return simplex->sign * sqrt(dot(m, m));
}

/* About one corner, so that a cell far from the origin keeps its digits. */
double simplices_measure(const Simplices *simplices, Vector *centre) {
    const size_t corners = simplices->dimension + 1;
    const Vector origin = simplices->count > 0 ? simplices->items[0].at[0] : (Vector){{0.0}};
    double total = 0.0;
    Vector moment = {{0.0}};
    for (size_t i = 0; i < simplices->count; i++) {
        const Simplex *s = &simplices->items[i];
        const double measure = simplex_measure(s, simplices->dimension);
        total += measure;
        for (size_t k = 0; k < corners && k < 4; k++) {
            moment = add_scaled(moment, measure, vector_minus(s->at[k], origin));
        }
    }
    const Vector shift = vector_over(moment, total * (double)corners);
    *centre = vector_plus(origin, total != 0.0 ? shift : (Vector){{0.0}});
    return total;
}

static Vector middle_of(const Mesh *mesh, const uint32_t *nodes, size_t count) {
    const Vector first = vector_of(node_position(mesh, nodes[0]));
    Vector sum = {{0.0}};
    for (size_t i = 1; i < count; i++) {
        sum = vector_plus(sum, vector_minus(vector_of(node_position(mesh, nodes[i])), first));
    }
    return vector_plus(first, vector_over(sum, (double)count));
}

/* The triangles of a ring of nodes, each joined to the apex if there is one. */
static void add_fan(const Mesh *mesh, const uint32_t *ring, size_t count, const Vector *apex,
                    Simplices *simplices) {
    const Vector hub = middle_of(mesh, ring, count == 3 ? 1 : count);
    for (size_t i = count == 3; i < (count == 3 ? 2 : count); i++) {
        const Vector from = vector_of(node_position(mesh, ring[i]));
        const Vector to = vector_of(node_position(mesh, ring[i + 1 < count ? i + 1 : 0]));
        *simplices_add(simplices) =
            apex != NULL ? (Simplex){{*apex, hub, from, to}} : (Simplex){{hub, from, to}};
    }
}

/* A polyline may turn back on itself, and all of it still counts. */
static int set_signs(Simplices *simplices) {
    const size_t dimension = simplices->dimension;
    Vector total = {{0.0}};
    for (size_t i = 0; i < simplices->count; i++) {
        total = vector_plus(total, directed_measure(&simplices->items[i], dimension));
    }
    const size_t axis = leading_axis(total);
    const int turn = total.xyz[axis] < 0.0 ? -1 : 1;
    for (size_t i = 0; dimension > 1 && i < simplices->count; i++) {
        const double own = directed_measure(&simplices->items[i], dimension).xyz[axis];
        simplices->items[i].sign = own * turn < 0.0 ? -1.0 : 1.0;
    }
    return turn;
}

int cell_simplices(const Mesh *mesh, size_t cell, Simplices *simplices) {
    const CellType linear = cell_shape(mesh, cell);
    const uint32_t *nodes = cell_nodes(mesh, cell);
    const size_t corners = cell_corners(mesh, cell);
    const size_t dimension = simplices->dimension = LINEAR[linear].dimension;
    simplices->count = 0;
    if (dimension < 2 || linear == TETRAHEDRON) {
        for (size_t first = 0; first + dimension < corners; first++) {
            Simplex *s = simplices_add(simplices);
            for (size_t k = 0; k <= dimension; k++) {
                s->at[k] = vector_of(node_position(mesh, nodes[first + k]));
            }
        }
    } else if (dimension == 2) {
        add_fan(mesh, nodes, corners, NULL, simplices);
    } else {
        const Vector middle = middle_of(mesh, nodes, corners);
        Faces faces;
        cell_faces(mesh, cell, &faces);
        for (size_t at = 0; at < faces.length; at += faces.items[at] + 1) {
            add_fan(mesh, &faces.items[at + 1], faces.items[at], &middle, simplices);
        }
    }
    return set_signs(simplices);
}
