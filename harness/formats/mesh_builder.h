/* How a reader hands over a mesh: piece after piece, each with its nodes, then its cells, then its
 * arrays. Everything is copied, counted against the file's limit and checked, and an error starts
 * with the piece's path. */
#ifndef HARNESS_FORMATS_MESH_BUILDER_H
#define HARNESS_FORMATS_MESH_BUILDER_H

#include "harness/data/shapes.h"
#include "harness/formats/format.h"

/* `nodes` has x, y and z for each. */
bool piece_begin(DataFile *file, const char *path, const double *nodes, size_t count, Error *error);

/* A cell of one of VTK's types but a polyhedron. Nodes are counted from 0 in each piece. */
bool piece_add_cell(DataFile *file, long type, const int64_t *nodes, size_t count, Error *error);
/* `faces` has each face's count of nodes and then those nodes. A face may turn either way. */
bool piece_add_polyhedron(DataFile *file, const int64_t *faces, size_t length, Error *error);
/* The cells of a block with so many nodes along each index, the first varying fastest. */
bool piece_add_block(DataFile *file, const size_t *nodes, Error *error);

/* `count` is of all the values, and a point's components are together. `source` is the file that
 * they came from, or NULL for the piece's. VTK's arrays of ghosts mark cells to be left out. A
 * piece with no cells is a cloud of vertices. */
bool piece_add_array(DataFile *file, const char *name, MeshPart part, size_t components,
                     const double *values, size_t count, const char *source, Error *error);

/* An array that is there and cannot be used, such as one of text. It is an error only if it is. */
void piece_add_unusable(DataFile *file, const char *name, const char *reason);

/* For formats.c: joins the pieces into file->mesh and file->fields. */
bool mesh_builder_finish(DataFile *file, Error *error);
void mesh_builder_free(MeshBuilder *builder);

/* polyhedra.c: turns faces so that all agree with the first. False unless they close a volume. */
bool orient_faces(uint32_t *faces, size_t length);

#endif
