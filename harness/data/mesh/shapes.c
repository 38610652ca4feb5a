#include "harness/data/mesh/shapes.h"

const Shape SHAPES[SHAPE_COUNT] = {[0] = {"empty cell"},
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

const LinearShape LINEAR_SHAPES[POLYHEDRON + 1] = {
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

void cell_faces(const Mesh *mesh, size_t cell, Faces *faces) {
    const CellType linear = cell_shape(mesh, cell);
    const uint32_t *pattern = LINEAR_SHAPES[linear].faces;
    const uint32_t *nodes = cell_nodes(mesh, cell);
    if (linear == POLYHEDRON) {
        faces->items = mesh->faces + mesh->face_starts[cell];
        faces->length = mesh->face_starts[cell + 1] - mesh->face_starts[cell];
        return;
    }
    faces->items = faces->room;
    faces->length = LINEAR_SHAPES[linear].length;
    for (size_t at = 0; at < faces->length; at += pattern[at] + 1U) {
        faces->room[at] = pattern[at];
        for (size_t i = at + 1; i <= at + pattern[at]; i++) {
            faces->room[i] = nodes[pattern[i]];
        }
    }
}
