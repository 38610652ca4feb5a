/* The levels of a mesh that is refined in blocks. Its cells are those that no finer level covers.
 */
#ifndef HARNESS_DATA_MESH_LEVELS_H
#define HARNESS_DATA_MESH_LEVELS_H

#include "harness/data/mesh/mesh.h"

size_t cell_level(const Mesh *mesh, size_t cell);

/* A noun and the cell's number, with its level if the mesh has several: "cell 17 of level 2". */
Phrase cell_name(const Mesh *mesh, const char *noun, size_t cell);

/* "192 cells on level 0, 256 on level 1". The caller frees it. */
char *levels_in_words(const Levels *levels);

/* For each cell that is within so many layers of where two levels meet, the finer of those levels,
 * and else 0. The caller frees it. */
unsigned char *level_edges(const Mesh *mesh, size_t layers);
/* The same with 1 for the cells near where two of its pieces meet. */
unsigned char *piece_edges(const Mesh *mesh, size_t layers);

/* These two fail if both meshes have levels, and the levels differ in their counts of cells, or at
 * the centre of a cell of the first. The error goes on from "the result has". */
bool have_same_levels(const Mesh *mesh, const Mesh *other, const char *other_name, Error *error);
bool have_same_level_at(const Mesh *mesh, size_t cell, const Mesh *other, const char *other_name,
                        Error *error);

#endif
