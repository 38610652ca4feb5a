/* What mesh_builder.c and mesh_piece_cells.c gather, and mesh_joining.c makes one mesh of. */
#ifndef HARNESS_FORMATS_MESH_PIECES_H
#define HARNESS_FORMATS_MESH_PIECES_H

#include "harness/formats/mesh_builder.h"

/* The cells and nodes of a piece that stay, in their order. */
typedef struct {
    uint32_t *kept[OF_NODES + 1]; /* NULL where all stay */
    size_t count[OF_NODES + 1];
} Selection;

/* The piece's own number for the k-th cell or node that stays. */
static inline size_t selected(const Selection *selection, MeshPart part, size_t k) {
    return selection->kept[part] != NULL ? selection->kept[part][k] : k;
}

typedef struct {
    const char *path;
    size_t node_count;
    size_t cell_count;
    const double *nodes;
    unsigned char *types;
    size_t *starts;      /* it has an entry for each cell, and one more */
    size_t *face_starts; /* the same, or NULL if no cell is a polyhedron */
    size_t cell_room;
    uint32_t *members;
    size_t member_count;
    size_t member_room;
    bool members_are_lent;
    uint32_t *faces;
    size_t face_length;
    size_t face_room;
    size_t dimension;
    bool is_structured;
    bool has_level;
    size_t level;
    const double *fractions; /* of its cells that are fluid, or NULL for all of each */
    PieceValues *arrays;     /* in these, each component's values are together */
    size_t array_count;
    NameIndex index[OF_NODES + 1]; /* of the arrays on each part */
    Selection selection;
    Arena memory; /* owns its values, and its nodes unless they are lent */
    bool is_mesh; /* it became a mesh as it was, so the file owns its nodes, cells and values */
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
    Arena arena; /* owns the names and selections of the pieces */
};

static inline size_t piece_size(const Piece *piece, MeshPart part) {
    return part == OF_NODES ? piece->node_count : piece->cell_count;
}

/* One component of an array that a piece holds, by its place in the file. */
static inline const double *held_values(const PieceValues *array, size_t place) {
    return array->values + place * (array->count / array->components);
}

MeshBuilder *builder_of(DataFile *file);
Piece *last_piece(const DataFile *file);
const PieceValues *piece_array(const Piece *piece, const char *name, MeshPart part); /* or NULL */
/* The place in its file of a symmetric tensor's component, or else the component itself. */
size_t stored_place(const PieceValues *array, size_t component);

/* mesh_piece_cells.c */

/* Makes a cell of each of the last piece's nodes. */
bool piece_add_vertices(DataFile *file, Error *error);
/* The arena takes over the lists of the piece's cells. */
void piece_pass_cells(const Piece *piece, Arena *arena);

/* mesh_selection.c */

bool marks_ghosts(const char *array_name);
/* Sets the selection of each piece of one of the builder's meshes. If none of those has a cell,
 * each node becomes a vertex. */
bool select_in_pieces(DataFile *file, size_t mesh, Error *error);
bool has_node_arrays(const Pieces *pieces);
/* These two give patches, whose pieces share their memory with those given. */
Pieces pieces_of_dimension(Arena *arena, const Pieces *domain, size_t dimension);
Pieces pieces_with_array(Arena *arena, const Pieces *all, const PieceValues *array);
/* Hands over the values that the selections of the domain leave out, as annexes. */
bool annex_what_is_left_out(DataFile *file, Error *error);

/* mesh_cells.c: one mesh of the selected cells of all the pieces. It is not yet measured. */
Mesh *join_cells(Arena *arena, const Pieces *pieces);
/* The same for the builder's own pieces. If there is just one and all of it stays, nothing is
 * copied, and the arena takes over its memory. */
Mesh *take_cells(Arena *arena, Pieces *pieces);

#endif
