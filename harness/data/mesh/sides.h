/* The sides of cells: the faces of solids, the edges of polygons and the ends of lines. Each cell
 * is turned to have a positive volume. A side is then known by its least site, the next one as it
 * goes round, and a mix of all its sites. */
#ifndef HARNESS_DATA_MESH_SIDES_H
#define HARNESS_DATA_MESH_SIDES_H

#include "harness/data/mesh/shapes.h"

enum { SIDES_AT_ONCE = 512 };

/* For a side that does not count, `least` is the mesh's count of nodes. Such are those of a cell
 * with no volume, and those in which a site follows itself. */
typedef struct {
    size_t count;
    uint32_t least[SIDES_AT_ONCE];
    uint32_t next[SIDES_AT_ONCE];
    uint32_t mix[SIDES_AT_ONCE];
    uint32_t cell[SIDES_AT_ONCE];
} Sides;

typedef struct {
    const Mesh *mesh;
    const signed char *turns; /* as from cell_simplices, for each cell */
    bool wants_only_least;    /* which is quicker */
    void (*take)(void *context, const Sides *some);
    void *context;
} SideListing;

/* Hands the sides of the cells from `first` up to `end` to `take`, some at a time. */
void list_sides(const SideListing *listing, size_t first, size_t end);

#endif
