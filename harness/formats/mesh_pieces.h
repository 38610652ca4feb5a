/* What mesh_builder.c gathers, and mesh_joining.c makes one mesh of. */
#ifndef HARNESS_FORMATS_MESH_PIECES_H
#define HARNESS_FORMATS_MESH_PIECES_H

#include "harness/formats/mesh_builder.h"

typedef struct {
    char *name;
    MeshPart part;
    size_t components;
    double *values;
} PieceArray;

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
} Piece;

struct MeshBuilder {
    Piece *pieces;
    size_t count;
};

const PieceArray *piece_array(const Piece *piece, const char *name, MeshPart part); /* or NULL */
void piece_free(Piece *piece);

#endif
