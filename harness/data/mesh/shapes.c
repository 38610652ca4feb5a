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
                               [74] = {"Lagrange pyramid"},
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
    const CellType linear = SHAPES[mesh->types[cell]].linear;
    return SHAPES[linear].nodes > 0 ? SHAPES[linear].nodes : cell_size(mesh, cell);
}

const uint32_t *shape_faces(CellType linear, size_t *length) {
    *length = LINEAR[linear].length;
    return LINEAR[linear].faces;
}

void cell_faces(const Mesh *mesh, size_t cell, Faces *faces) {
    const CellType linear = SHAPES[mesh->types[cell]].linear;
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
static inline void directed_measure(const Simplex *s, size_t dimension, double *measure) {
    double e[3][3] = {{0.0}};
    for (size_t k = 0; k < dimension && k < 3; k++) {
        for (size_t a = 0; a < 3; a++) {
            e[k][a] = s->at[k + 1][a] - s->at[0][a];
        }
    }
    for (size_t a = 0; a < 3; a++) {
        const size_t b = (a + 1) % 3;
        const size_t c = (a + 2) % 3;
        measure[a] = dimension < 2 ? e[0][a] : 0.5 * (e[0][b] * e[1][c] - e[0][c] * e[1][b]);
    }
    if (dimension == 3) {
        measure[0] = (measure[0] * e[2][0] + measure[1] * e[2][1] + measure[2] * e[2][2]) / 3.0;
        measure[1] = measure[2] = 0.0;
    }
}

void face_area(const double *nodes, const uint32_t *ring, size_t count, double *area) {
    area[0] = area[1] = area[2] = 0.0;
    for (size_t i = 2; i < count; i++) {
        const size_t corners[] = {ring[0], ring[i - 1], ring[i]};
        Simplex triangle = {.sign = 1.0};
        double part[3];
        for (size_t k = 0; k < 3; k++) {
            memcpy(triangle.at[k], nodes + 3 * corners[k], sizeof triangle.at[k]);
        }
        directed_measure(&triangle, 2, part);
        for (size_t a = 0; a < 3; a++) {
            area[a] += part[a];
        }
    }
}

double simplex_measure(const Simplex *simplex, size_t dimension) {
    double m[3];
    directed_measure(simplex, dimension, m);
    if (dimension == 0 || dimension == 3) {
        return simplex->sign * (dimension == 0 ? 1.0 : fabs(m[0]));
    }
    return simplex->sign * sqrt(m[0] * m[0] + m[1] * m[1] + m[2] * m[2]);
}

/* About one corner, so that a cell far from the origin keeps its digits. */
double simplices_measure(const Simplices *simplices, double *centre) {
    const size_t corners = simplices->dimension + 1;
    double total = 0.0;
    double moment[3] = {0.0, 0.0, 0.0};
    for (size_t i = 0; i < simplices->count; i++) {
        const Simplex *s = &simplices->items[i];
        const double measure = simplex_measure(s, simplices->dimension);
        total += measure;
        for (size_t k = 0; k < corners && k < 4; k++) {
            for (size_t a = 0; a < 3; a++) {
                moment[a] += measure * (s->at[k][a] - simplices->items[0].at[0][a]);
            }
        }
    }
    for (size_t a = 0; simplices->count > 0 && a < 3; a++) {
        centre[a] = simplices->items[0].at[0][a] +
                    (total != 0.0 ? moment[a] / (total * (double)corners) : 0.0);
    }
    return total;
}

static void middle_of(const Mesh *mesh, const uint32_t *nodes, size_t count, double *middle) {
    const double *first = node_position(mesh, nodes[0]);
    for (size_t a = 0; a < 3; a++) {
        double sum = 0.0;
        for (size_t i = 1; i < count; i++) {
            sum += node_position(mesh, nodes[i])[a] - first[a];
        }
        middle[a] = first[a] + sum / (double)count;
    }
}

/* The triangles of a ring of nodes, each joined to the apex if there is one. */
static void add_fan(const Mesh *mesh, const uint32_t *ring, size_t count, const double *apex,
                    Simplices *simplices) {
    double hub[3];
    middle_of(mesh, ring, count == 3 ? 1 : count, hub);
    for (size_t i = count == 3; i < (count == 3 ? 2 : count); i++) {
        Simplex *s = simplices_add(simplices);
        const size_t first = apex != NULL;
        memcpy(s->at[0], apex != NULL ? apex : hub, sizeof hub);
        memcpy(s->at[first], hub, sizeof hub);
        memcpy(s->at[first + 1], node_position(mesh, ring[i]), sizeof hub);
        memcpy(s->at[first + 2], node_position(mesh, ring[i + 1 < count ? i + 1 : 0]), sizeof hub);
    }
}

/* A polyline may turn back on itself, and all of it still counts. */
static int set_signs(Simplices *simplices) {
    double total[3] = {0.0, 0.0, 0.0};
    double own[3];
    for (size_t i = 0; i < simplices->count; i++) {
        directed_measure(&simplices->items[i], simplices->dimension, own);
        for (size_t a = 0; a < 3; a++) {
            total[a] += own[a];
        }
    }
    size_t leading = 0;
    for (size_t a = 1; a < 3; a++) {
        leading = fabs(total[a]) > fabs(total[leading]) ? a : leading;
    }
    for (size_t i = 0; simplices->dimension > 1 && i < simplices->count; i++) {
        directed_measure(&simplices->items[i], simplices->dimension, own);
        const bool against = own[leading] != 0.0 && (own[leading] < 0.0) != (total[leading] < 0.0);
        simplices->items[i].sign = against ? -1.0 : 1.0;
    }
    return total[leading] < 0.0 ? -1 : 1;
}

int cell_simplices(const Mesh *mesh, size_t cell, Simplices *simplices) {
    const CellType linear = SHAPES[mesh->types[cell]].linear;
    const uint32_t *nodes = cell_nodes(mesh, cell);
    const size_t corners = cell_corners(mesh, cell);
    const size_t dimension = simplices->dimension = LINEAR[linear].dimension;
    simplices->count = 0;
    if (dimension < 2 || linear == TETRAHEDRON) {
        for (size_t first = 0; first + dimension < corners; first++) {
            Simplex *s = simplices_add(simplices);
            for (size_t k = 0; k <= dimension; k++) {
                memcpy(s->at[k], node_position(mesh, nodes[first + k]), sizeof s->at[k]);
            }
        }
    } else if (dimension == 2) {
        add_fan(mesh, nodes, corners, NULL, simplices);
    } else {
        double middle[3];
        Faces faces;
        middle_of(mesh, nodes, corners, middle);
        cell_faces(mesh, cell, &faces);
        for (size_t at = 0; at < faces.length; at += faces.items[at] + 1) {
            add_fan(mesh, &faces.items[at + 1], faces.items[at], middle, simplices);
        }
    }
    return set_signs(simplices);
}
