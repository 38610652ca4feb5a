/* What mesh_builder.c gathers, and mesh_joining.c makes one mesh of. */
#ifndef HARNESS_FORMATS_MESH_PIECES_H
#define HARNESS_FORMATS_MESH_PIECES_H

#include "harness/formats/mesh_builder.h"

/* The cells and nodes of a piece that stay, in their order. */
typedef struct {
    uint32_t *kept[OF_NODES + 1];
    size_t count[OF_NODES + 1];
} Selection;

typedef struct {
    const char *path;
    size_t node_count;
    size_t cell_count;
    double *nodes;
    unsigned char *types;
    size_t *starts; /* these two have an entry for each cell, and one more */
    size_t *face_starts;
    uint32_t *members;
    size_t member_count;
    uint32_t *faces;
    size_t face_length;
    size_t dimension;
    bool is_structured;
    bool has_level;
    size_t level;
    const double *fractions; /* of its cells that are fluid, or NULL for all of each */
    PieceValues *arrays;
    size_t array_count;
    NameIndex index[OF_NODES + 1]; /* of the arrays on each part */
    Selection selection;
} Piece;

/* The pieces of one mesh. */
typedef struct {
    Piece *items;
    size_t count;
    const char *name; /* of an annex */
    MeshRole role;
    Coordinates coordinates;
    double node_precision;
} Pieces;

struct MeshBuilder {
    Pieces *meshes; /* the domain, and then the annexes */
    size_t count;
    NameIndex annexes;
    size_t current;
    Arena arena; /* owns the names, nodes, values and selections of the pieces */
};

static inline size_t piece_size(const Piece *piece, MeshPart part) {
    return part == OF_NODES ? piece->node_count : piece->cell_count;
}

MeshBuilder *builder_of(DataFile *file);
const PieceValues *piece_array(const Piece *piece, const char *name, MeshPart part); /* or NULL */
/* The place in its file of a symmetric tensor's component, or else the component itself. */
size_t stored_place(const PieceValues *array, size_t component);

/* mesh_selection.c */

enum { ANY_DIMENSION = 4 };

bool marks_ghosts(const char *array_name);
/* The cells of that dimension that are no ghosts, and the nodes that they have. */
Selection piece_selection(Arena *arena, const Piece *piece, size_t dimension);
/* These two give patches, whose pieces share their memory with those given. */
Pieces pieces_of_dimension(Arena *arena, const Pieces *domain, size_t dimension);
Pieces pieces_with_array(Arena *arena, const Pieces *all, const PieceValues *array);
/* Hands over the values that the selections of the domain leave out, as annexes. */
bool annex_what_is_left_out(DataFile *file, Error *error);

/* mesh_cells.c: one mesh of the selected cells of all the pieces. It is not yet measured. */
Mesh *join_cells(Arena *arena, const Pieces *pieces);

#endif
