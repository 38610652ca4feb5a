/* A file in one of VTK's XML formats, and what the readers of its parts share. */
#ifndef HARNESS_FORMATS_VTK_DOCUMENT_H
#define HARNESS_FORMATS_VTK_DOCUMENT_H

#include "harness/formats/unpacking.h"
#include "harness/formats/vtk/blocks.h"
#include "harness/formats/xml.h"

typedef struct {
    DataFile *file;
    Error *error; /* gets the cause when a function here returns false */
    Xml xml;
    const Element *set; /* the one that the file's type names */
    size_t header_size; /* of each count before binary data */
    bool big_endian;
    Unpacker *unpack;     /* or NULL */
    const char *appended; /* or NULL */
    size_t appended_length;
    size_t unread; /* of that length; arrays that share their bytes go over it */
    bool raw;
    Arena arena; /* for the lists of cells of the piece that is being read, or for a tiling */
} VtkFile;

/* document.c. It starts as {file, error}, and the bytes must outlive it. Free it either way. */
bool vtk_file_open(VtkFile *d, const Text *bytes);
void vtk_file_free(VtkFile *d);

#define fail_at(d, element, ...)                                                                   \
    fail_at_line((d)->error, (d)->file->path, (element)->line, __VA_ARGS__)

/* With no fallback, the attribute must be there. */
bool attribute_numbers(const VtkFile *d, const Element *element, const char *name,
                       const char *fallback, NumberType type, size_t count, double *values);
bool attribute_count(const VtkFile *d, const Element *element, const char *name,
                     const char *fallback, size_t *count);
/* NULL if there is none of that name. */
const Element *array_called(const Element *parent, const char *name);

/* An array's units and the names of its components. VTK keeps units in a key of the array's
 * information, and other writers in an attribute. */
void note_meaning(const VtkFile *d, const Element *array, const char *name);
bool read_field_data(VtkFile *d, const Element *parent);
/* The Points of a piece, with which it begins. */
bool begin_with_points(VtkFile *d, const Element *piece, size_t count);
/* Its PointData and CellData, but for one array if that is not NULL. */
bool add_piece_arrays(VtkFile *d, const Element *piece, const Element *but);

/* data_array.c. Free them either way. */
bool read_data_array(VtkFile *d, const Element *array, Numbers *numbers);
/* The same, with the content of one that is not read as numbers. */
bool read_named_array(VtkFile *d, const Element *element, VtkArray *array);

/* unstructured.c */
bool read_unstructured_piece(VtkFile *d, const Element *piece);
bool read_polygonal_piece(VtkFile *d, const Element *piece);

/* structured.c */

typedef struct {
    const VtkFile *owner; /* the file that gives the WholeExtent */
    Block whole;
    Block share;          /* what that file wants of the piece that is being read */
    unsigned char *cells; /* what the pieces have of each, or NULL if there is one piece */
    bool filled;          /* by that one piece */
} Tiling;

bool tiling_begin(Tiling *tiling, VtkFile *owner, bool several);
/* Sets the share, from a Piece of a parallel file. */
bool tiling_expect(Tiling *tiling, const Element *piece);

bool read_structured_piece(VtkFile *d, const Element *piece, Tiling *tiling);

/* Whether every cell is in a piece, if only as a ghost. */
bool tiling_is_reached(const Tiling *tiling);
/* Fails unless every cell is some piece's own. */
bool tiling_is_complete(const Tiling *tiling);

/* collections.c */
bool read_collection(VtkFile *d);
bool read_block(VtkFile *d, const Element *block); /* and the blocks in it */

/* whole.c: the parallel file with this ending that has file->path as one of its pieces, or NULL. */
const char *find_parallel_file(DataFile *file, const char *ending);

#endif
