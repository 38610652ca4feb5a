/* How a reader hands over a mesh: piece after piece, each with its nodes, then its cells, then its
 * arrays. Everything is copied unless it is lent. It is counted against the file's limit and
 * checked, and an error starts with the piece's path. What belongs to no cell or node goes to
 * statements.h. */
#ifndef HARNESS_FORMATS_MESH_BUILDER_H
#define HARNESS_FORMATS_MESH_BUILDER_H

#include "harness/data/mesh/shapes.h"
#include "harness/data/model/notation.h"
#include "harness/formats/statements.h"

/* `nodes` has x, y and z for each. */
bool piece_begin(DataFile *file, const char *path, const double *nodes, size_t count, Error *error);
/* The same with no copy. The builder frees the nodes, whether it fails or not. */
bool piece_begin_taking(DataFile *file, const char *path, double *nodes, size_t count,
                        Error *error);

/* A cell of one of VTK's types but a polyhedron. Nodes are counted from 0 in each piece. */
bool piece_add_cell(DataFile *file, long type, const int64_t *nodes, size_t count, Error *error);
/* So many cells of one type, with `each` nodes apiece. That is far quicker than one by one. */
bool piece_add_cells(DataFile *file, long type, const int64_t *nodes, size_t each, size_t count,
                     Error *error);
/* Optional. It makes room for so many more cells, which have so many nodes between them. */
void piece_expect_cells(DataFile *file, size_t cells, size_t members);
/* `faces` has each face's count of nodes and then those nodes. A face may turn either way. */
bool piece_add_polyhedron(DataFile *file, const int64_t *faces, size_t length, Error *error);
/* The cells of a block with so many nodes along each index, the first varying fastest. */
bool piece_add_block(DataFile *file, const size_t *nodes, Error *error);
/* Sets the count of such a block's cells along each index, and returns their product. */
size_t block_cells(const size_t *nodes, size_t *cells);

/* These two copy nothing, so the arrays must last as long as the file's mesh. All of the piece's
 * cells must come this way, one or more at a time. `members` is the same for each call, and has the
 * nodes of all those cells in turn. The reader has checked that each is one of the piece's. */
bool piece_begin_lent(DataFile *file, const char *path, const double *nodes, size_t count,
                      Error *error);
bool piece_add_lent_cells(DataFile *file, long type, uint32_t *members, size_t each, size_t count,
                          Error *error);

/* Says that the last piece is on a level of refinement, below MOST_LEVELS. The mesh keeps its
 * levels if every piece has one, and they come from the coarsest to the finest. */
void piece_set_level(DataFile *file, size_t level);
/* Says what fraction of each of the last piece's cells is fluid. Each is above 0. */
void piece_set_fractions(DataFile *file, const double *fractions);
/* For a domain whose nodes are not Cartesian, or were worked out from rounded numbers. These are
 * the mesh's `coordinates` and `node_precision`. */
void builder_describe_nodes(DataFile *file, Coordinates coordinates, double precision);

typedef struct {
    const char *name;
    MeshPart part;
    size_t components;
    const double *values; /* a point's components are together */
    size_t count;         /* of all the values */
    const char *source;   /* the file that they came from, or NULL for the piece's */
    Notation notation;
    bool by_rows; /* it is a symmetric tensor as xx xy xz yy yz zz, which is not VTK's order */
} PieceValues;

/* Whether it has as many values as the last piece needs. If not, `why` says so. */
bool piece_array_fits(const DataFile *file, const PieceValues *array, Error *why);
/* VTK's arrays of ghosts mark cells to be left out. A piece with no cells is a cloud of vertices.
 */
bool piece_add_array(DataFile *file, const PieceValues *array, Error *error);

/* A field of numbers on cells or nodes that cannot be used. `compare` goes by its bytes. */
void piece_add_unread_field(DataFile *file, const char *name, const char *reason, const void *bytes,
                            size_t size);

/* An annex is a further mesh in the file, such as a patch of the boundary. The calls above go to
 * the pieces of the one with this name, until the reader turns back to the domain. */
void builder_turn_to_annex(DataFile *file, const char *name, MeshRole role);
void builder_turn_to_domain(DataFile *file);

/* For formats.c: joins the pieces into file->mesh and file->parts, unless only the times are
 * wanted. */
bool mesh_builder_finish(DataFile *file, Error *error);
void mesh_builder_free(MeshBuilder *builder);

/* polyhedra.c: turns faces so that all agree with the first. False unless they close a volume. */
bool orient_faces(uint32_t *faces, size_t length);

#endif
