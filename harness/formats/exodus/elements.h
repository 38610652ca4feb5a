/* Exodus's types of element, and their sides. */
#ifndef HARNESS_FORMATS_EXODUS_ELEMENTS_H
#define HARNESS_FORMATS_EXODUS_ELEMENTS_H

#include "harness/data/mesh/shapes.h"

enum { MOST_ELEMENT_NODES = 64, MOST_SIDES = 6, MOST_SIDE_CORNERS = 4 };

typedef struct {
    long vtk_type;
    CellType linear;
    size_t nodes;
    bool is_shell;
} ElementType;

/* By a block's elem_type and its count of nodes. False if such elements are not read. */
bool element_type(const char *name, size_t nodes, ElementType *type);
/* Reorders the nodes of so many elements. Their corners stay where they are. */
void order_as_in_vtk(const ElementType *type, uint32_t *nodes, size_t count);

typedef struct {
    CellType shape;
    size_t count;
    int64_t corners[MOST_SIDE_CORNERS];
    bool is_back; /* of a shell, whose front has the same corners */
} ElementSide;

/* `number` counts from 0. False if the element has no such side. */
bool element_side(const ElementType *type, const uint32_t *stored, size_t number,
                  ElementSide *side);

#endif
