/* Lists of cells, as both of VTK's formats have them. */
#ifndef HARNESS_FORMATS_VTK_CELLS_H
#define HARNESS_FORMATS_VTK_CELLS_H

#include "harness/formats/vtk/arrays.h"

/* Lists that follow each other. */
typedef struct {
    Indices items;
    Indices ends;
} Lists;

void lists_free(Lists *lists);
/* That the ends never fall, and that the last is that of the items. `name` is that of the ends. */
bool lists_fit(const DataFile *file, const char *name, const Lists *lists, Error *error);
/* One of lists that fit, which still own it. */
Indices list_at(const Lists *lists, size_t index);

/* In VTK's order of the cells of polygonal data. */
typedef enum { VERTS, LINES, POLYS, STRIPS, POLYGONAL_KINDS } PolygonalKind;

bool add_polygonal_cells(DataFile *file, PolygonalKind kind, const Lists *cells, Error *error);
/* `stream` has the count of faces, and then each face's count of nodes and those nodes. */
bool add_face_stream(DataFile *file, size_t cell, Indices stream, Error *error);

#endif
