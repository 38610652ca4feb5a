/* OpenFOAM's mesh is a list of faces. Each turns anticlockwise as seen from outside the cell that
 * owns it, and the first of them have a second cell, their neighbour. */
#ifndef HARNESS_FORMATS_OPENFOAM_POLY_MESH_H
#define HARNESS_FORMATS_OPENFOAM_POLY_MESH_H

#include "harness/formats/openfoam/stream.h"

typedef enum { POINTS_FILE, FACES_FILE, OWNER_FILE, NEIGHBOUR_FILE, BOUNDARY_FILE } MeshFile;
enum { MESH_FILES = BOUNDARY_FILE + 1 };

/* A patch between two processors, as the first has it. */
typedef struct {
    uint32_t own;
    uint32_t other;
    uint32_t faces;
} Seam;

/* Starts as {0}. */
typedef struct {
    Scalars points;
    Labels starts; /* of each face's nodes, and then their end */
    Labels nodes;
    Labels owners;
    Labels neighbours;
    size_t cell_count;
    Seam *seams;
    size_t seam_count;
} PolyMesh;

/* The files are read in their order, and each is checked against those before it. */
bool poly_mesh_read(PolyMesh *mesh, MeshFile which, FoamStream *s, Error *error);
void poly_mesh_free(PolyMesh *mesh);

/* cells.c: begins a piece with its nodes and cells. */
bool poly_mesh_hand_over(const PolyMesh *mesh, DataFile *file, const char *path, Error *error);

/* fields.c: adds a file of a time folder to that piece, if it is a field. */
bool foam_add_field(FoamStream *s, const char *name, const PolyMesh *mesh, Error *error);

#endif
