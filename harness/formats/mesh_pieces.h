/* What mesh_builder.c gathers, and mesh_joining.c makes one mesh of. */
#ifndef HARNESS_FORMATS_MESH_PIECES_H
#define HARNESS_FORMATS_MESH_PIECES_H

#include "harness/formats/mesh_builder.h"

typedef struct {
    char *name;
    MeshPart part;
    size_t components;
    double *values;
    Notation notation;
    bool by_rows;
} PieceArray;

/* The cells and nodes of a piece that stay, in their order. */
typedef struct {
    uint32_t *kept[OF_NODES + 1];
    size_t count[OF_NODES + 1];
} Selection;

typedef struct {
    char *path;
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
    PieceArray *arrays;
    size_t array_count;
    NameIndex index[OF_NODES + 1]; /* of the arrays on each part */
    Selection selection;
} Piece;

/* The pieces of one mesh. */
typedef struct {
    Piece *items;
    size_t count;
    char *name; /* of an annex */
    MeshRole role;
} Pieces;

struct MeshBuilder {
    Pieces *meshes; /* the domain, and then the annexes */
    size_t count;
    NameIndex annexes;
    size_t current;
};

MeshBuilder *builder_of(DataFile *file);
const PieceArray *piece_array(const Piece *piece, const char *name, MeshPart part); /* or NULL */
/* The place in its file of a symmetric tensor's component, or else the component itself. */
size_t stored_place(const PieceArray *array, size_t component);

/* mesh_boundary.c: these give patches, whose pieces share their memory with those given. */

Pieces pieces_of_dimension(Arena *arena, const Pieces *domain, size_t dimension);
Pieces pieces_with_array(Arena *arena, const Pieces *all, const PieceArray *array);

/* mesh_ghosts.c */

bool marks_ghosts(const char *array_name);
/* Sets the selection: without ghost cells, or the nodes that no other cell has. */
void piece_select(Piece *piece);
/* Hands over the values that the selections of the domain leave out, as annexes. */
bool annex_what_is_left_out(DataFile *file, Error *error);

#endif
