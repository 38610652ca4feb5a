/* Lists of cells, as both of VTK's formats have them. */
#ifndef HARNESS_FORMATS_VTK_CELLS_H
#define HARNESS_FORMATS_VTK_CELLS_H

#include "harness/formats/vtk/arrays.h"

/* Lists that follow each other. */
typedef struct {
    Indices items;
    Indices ends;
} Lists;

/* That the ends never fall, and that the last is that of the items. `name` is that of the ends. */
bool lists_fit(const DataFile *file, const char *name, const Lists *lists, Error *error);

/* In VTK's order of the cells of polygonal data. */
typedef enum { VERTS, LINES, POLYS, STRIPS, POLYGONAL_KINDS } PolygonalKind;

bool add_polygonal_cells(DataFile *file, PolygonalKind kind, const Lists *cells, Error *error);

/* Before VTK 9.4 each cell has a stream: its count of faces, and then each face's count of nodes
 * and those nodes. Since then it has the numbers of its faces. */
typedef struct {
    bool numbered;
    Lists of_cells;
    Lists faces; /* if they are numbered */
} Polyhedra;

/* The lists must fit, with an entry for each cell. Only a polyhedron uses `polyhedra`. */
bool add_typed_cells(DataFile *file, Indices types, const Lists *cells, const Polyhedra *polyhedra,
                     Error *error);

#endif
