#include "harness/formats/exodus/elements.h"

#include <string.h>
#include <strings.h>

/* As in Exodus's own library, the first three letters of a name give the shape. */
static CellType shape_named(const char *name, size_t nodes) {
    static const struct {
        const char *start;
        CellType linear;
    } NAMES[] = {{"SPH", VERTEX},     {"CIR", VERTEX},        {"POI", VERTEX},
                 {"NOD", VERTEX},     {"BAR", LINE},          {"BEA", LINE},
                 {"EDG", LINE},       {"TRU", LINE},          {"ROD", LINE},
                 {"TRI", TRIANGLE},   {"QUA", QUADRILATERAL}, {"TET", TETRAHEDRON},
                 {"HEX", HEXAHEDRON}, {"WED", WEDGE},         {"PYR", PYRAMID}};
    if (strncasecmp(name, "SHE", 3) == 0) {
        return nodes == 2                               ? LINE
               : nodes == 3 || nodes == 6 || nodes == 7 ? TRIANGLE
                                                        : QUADRILATERAL;
    }
    for (size_t i = 0; i < COUNT(NAMES); i++) {
        if (strncasecmp(name, NAMES[i].start, 3) == 0) {
            return NAMES[i].linear;
        }
    }
    return 0;
}

/* Every element has its corners first. One that VTK lacks, such as TETRA14, is taken as a Lagrange
 * cell, which may have any number of nodes. */
bool element_type(const char *name, size_t nodes, ElementType *type) {
    static const long VTK_TYPES[] = {VERTEX,      LINE,       TRIANGLE, QUADRILATERAL,
                                     TETRAHEDRON, HEXAHEDRON, WEDGE,    PYRAMID,
                                     21,          22,         23,       24,
                                     25,          26,         27,       28,
                                     29,          32,         34,       35,
                                     68,          69,         70,       71,
                                     72,          73,         74};
    const CellType linear = shape_named(name, nodes);
    if (linear == 0 || nodes < least_corners(linear) || nodes > MOST_ELEMENT_NODES) {
        return false;
    }
    for (size_t i = 0; i < COUNT(VTK_TYPES); i++) {
        const Shape shape = shape_of(VTK_TYPES[i]);
        if (shape.linear == linear && (shape.nodes == nodes || shape.nodes == 0)) {
            *type = (ElementType){.vtk_type = VTK_TYPES[i],
                                  .linear = linear,
                                  .nodes = nodes,
                                  .is_shell = strcasestr(name, "SHELL") != NULL};
            return true;
        }
    }
    return false;
}

/* Exodus has the upright edges before those of the top, and the centre before the faces. */
void order_as_in_vtk(const ElementType *type, uint32_t *nodes, size_t count) {
    static const unsigned char OF_HEXAHEDRON[] = {0,  1,  2,  3,  4,  5,  6,  7,  8,
                                                  9,  10, 11, 16, 17, 18, 19, 12, 13,
                                                  14, 15, 23, 24, 25, 26, 21, 22, 20};
    static const unsigned char OF_WEDGE[] = {0,  1,  2,  3, 4,  5,  6,  7,  8,
                                             12, 13, 14, 9, 10, 11, 15, 16, 17};
    const bool is_in_vtk = type->nodes == shape_of(type->vtk_type).nodes;
    const unsigned char *order = !is_in_vtk                   ? NULL
                                 : type->linear == HEXAHEDRON ? OF_HEXAHEDRON
                                 : type->linear == WEDGE      ? OF_WEDGE
                                                              : NULL;
    const size_t each = type->nodes;
    const bool has_more = each > least_corners(type->linear);
    for (size_t first = 0; order != NULL && has_more && first < count * each; first += each) {
        uint32_t stored[MOST_ELEMENT_NODES];
        memcpy(stored, nodes + first, each * sizeof *stored);
        for (size_t i = 0; i < each; i++) {
            nodes[first + i] = stored[order[i]];
        }
    }
}

/* Each side has its corners as digits, counted from 1. A shell's front and back come first. */
static const char *const SIDES[][MOST_SIDES] = {
    [VERTEX] = {"1"},
    [LINE] = {"1", "2"},
    [TRIANGLE] = {"12", "23", "31"},
    [QUADRILATERAL] = {"12", "23", "34", "41"},
    [TETRAHEDRON] = {"124", "234", "143", "132"},
    [HEXAHEDRON] = {"1265", "2376", "3487", "1584", "1432", "5678"},
    [WEDGE] = {"1254", "2365", "1463", "132", "456"},
    [PYRAMID] = {"125", "235", "345", "415", "1432"}};
static const char *const SIDES_OF_SHELLS[][MOST_SIDES] = {
    [LINE] = {"12", "21", "1", "2"},
    [TRIANGLE] = {"123", "132", "12", "23", "31"},
    [QUADRILATERAL] = {"1234", "1432", "12", "23", "34", "41"}};

bool element_side(const ElementType *type, const uint32_t *stored, size_t number,
                  ElementSide *side) {
    static const CellType BY_CORNERS[] = {VERTEX, LINE, TRIANGLE, QUADRILATERAL};
    const bool is_shell = type->is_shell && type->linear < COUNT(SIDES_OF_SHELLS);
    const char *const *sides = is_shell ? SIDES_OF_SHELLS[type->linear] : SIDES[type->linear];
    const char *corners = number < MOST_SIDES ? sides[number] : NULL;
    if (corners == NULL) {
        return false;
    }
    *side = (ElementSide){.shape = BY_CORNERS[strlen(corners) - 1],
                          .count = strlen(corners),
                          .is_back = is_shell && number == 1};
    for (size_t i = 0; i < side->count; i++) {
        side->corners[i] = stored[corners[i] - '1'];
    }
    return true;
}
