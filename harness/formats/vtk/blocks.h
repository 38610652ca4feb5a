/* Structured blocks, as both of VTK's formats have them. */
#ifndef HARNESS_FORMATS_VTK_BLOCKS_H
#define HARNESS_FORMATS_VTK_BLOCKS_H

#include "harness/formats/vtk/arrays.h"

typedef struct {
    int64_t low[3];
    size_t nodes[3];
} Block;

/* From the first and last index along each axis. */
Block extent_between(const double *ends);
/* Counts its nodes, unless the block would be over the limit. */
bool count_nodes(DataFile *file, const Block *extent, size_t *count, Error *error);

/* Where the nodes of an image are. */
typedef struct {
    double origin[3];
    double spacing[3];
    double direction[9]; /* row after row */
} ImageFrame;

/* These begin a piece. */
bool begin_image(DataFile *file, const Block *extent, const ImageFrame *frame, Error *error);
bool begin_rectilinear(DataFile *file, const Block *extent, const Numbers *axes, Error *error);

#endif
