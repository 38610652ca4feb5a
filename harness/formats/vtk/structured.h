/* The pieces of .vti, .vtr and .vts files, which share out the cells of a WholeExtent. */
#ifndef HARNESS_FORMATS_VTK_STRUCTURED_H
#define HARNESS_FORMATS_VTK_STRUCTURED_H

#include "harness/formats/vtk/blocks.h"
#include "harness/formats/vtk/document.h"

typedef struct {
    const VtkFile *owner; /* the file that gives the WholeExtent */
    Block whole;
    Block share;          /* what that file wants of the piece that is being read */
    unsigned char *cells; /* what the pieces have of each, or NULL if there is one piece */
    bool filled;          /* by that one piece */
} Tiling;

bool tiling_begin(Tiling *tiling, VtkFile *owner, bool several, Error *error);
/* Sets the share, from a Piece of a parallel file. */
bool tiling_expect(Tiling *tiling, const Element *piece, Error *error);

bool read_structured_piece(VtkFile *d, const Element *piece, Tiling *tiling, Error *error);

/* Whether every cell is in a piece, if only as a ghost. */
bool tiling_is_reached(const Tiling *tiling);
/* Fails unless every cell is some piece's own. */
bool tiling_is_complete(const Tiling *tiling, Error *error);

#endif
