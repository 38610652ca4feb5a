/* A block is a piece of a result whose points fill a lattice, as a structured code writes one for
 * each of its boxes. Blocks show by their places whether one is missing, doubled or overlapping. */
#ifndef HARNESS_FORMATS_BLOCKS_H
#define HARNESS_FORMATS_BLOCKS_H

#include "harness/formats/table/table.h"

typedef struct {
    char *path;
    double ends[3][2];  /* low and high. They are the same along an axis where it has one point. */
    double slack[3][2]; /* how far each may be from the end of a neighbour that it meets */
} BlockPlace;

/* Starts as {0}. */
typedef struct {
    BlockPlace *items;
    size_t count;
    bool has_others; /* some piece is no block, so that nothing follows from the places of these */
} BlockPlaces;

/* Adds each piece of a table. A position is a column of it, or NULL. `volumes`, unless it is NULL,
 * gets the size of each row's cell in its own block. */
void blocks_add_table(BlockPlaces *blocks, const Table *table, const double *const *positions,
                      double *volumes);

/* Adds each piece of the domain that a file's builder has just joined. */
struct DataFile;
void blocks_add_mesh(BlockPlaces *blocks, const struct DataFile *file);

/* Takes over the blocks of another, which is then empty. */
void blocks_adopt(BlockPlaces *blocks, BlockPlaces *other);
void block_places_free(BlockPlaces *blocks);

/* block_tiling.c */

/* Whether every piece is a block, and all have the same axes in one line, plane or space. */
bool are_all_blocks(const BlockPlaces *blocks);
/* Fails if two overlap, or if they leave a part of the box around them uncovered. Pieces that are
 * not all blocks pass. */
bool blocks_fit_together(const BlockPlaces *blocks, bool may_leave_gaps, Error *error);
/* Whether both are all blocks, and have the same box around them. */
bool blocks_reach_as_far(const BlockPlaces *blocks, const BlockPlaces *other);

#endif
