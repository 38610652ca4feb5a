/* A file in one of VTK's XML formats, and what the readers of its parts share. */
#ifndef HARNESS_FORMATS_VTK_DOCUMENT_H
#define HARNESS_FORMATS_VTK_DOCUMENT_H

#include "harness/formats/unpacking.h"
#include "harness/formats/vtk/arrays.h"
#include "harness/formats/xml.h"

typedef struct {
    DataFile *file;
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

/* document.c. The bytes must outlive it. Free it either way. */
bool vtk_file_open(VtkFile *d, DataFile *file, const Text *bytes, Error *error);
void vtk_file_free(VtkFile *d);

#define fail_at(d, element, error, ...)                                                            \
    fail_at_line((error), (d)->file->path, (element)->line, __VA_ARGS__)

/* With no fallback, the attribute must be there. */
bool attribute_numbers(const VtkFile *d, const Element *element, const char *name,
                       const char *fallback, NumberType type, size_t count, double *values,
                       Error *error);
bool attribute_count(const VtkFile *d, const Element *element, const char *name,
                     const char *fallback, size_t *count, Error *error);
/* NULL if there is none of that name. */
const Element *array_called(const Element *parent, const char *name);

/* An array's units and the names of its components. VTK keeps units in a key of the array's
 * information, and other writers in an attribute. */
void note_meaning(const VtkFile *d, const Element *array, const char *name);
bool read_field_data(VtkFile *d, const Element *parent, Error *error);
/* The Points of a piece, with which it begins. */
bool begin_with_points(VtkFile *d, const Element *piece, size_t count, Error *error);
/* Its PointData and CellData, but for one array if that is not NULL. */
bool add_piece_arrays(VtkFile *d, const Element *piece, const Element *but, Error *error);

/* data_array.c. Free them either way. */
bool read_data_array(VtkFile *d, const Element *array, Numbers *numbers, Error *error);
/* The same, with the content of one that is not read as numbers. */
bool read_named_array(VtkFile *d, const Element *element, VtkArray *array, Error *error);

/* unstructured.c */
bool read_unstructured_piece(VtkFile *d, const Element *piece, Error *error);
bool read_polygonal_piece(VtkFile *d, const Element *piece, Error *error);

/* collections.c */
bool read_collection(VtkFile *d, Error *error);
bool read_blocks(VtkFile *d, Error *error);

/* whole.c: the parallel file with this ending that has file->path as one of its pieces, or NULL. */
const char *find_parallel_file(DataFile *file, const char *ending);

#endif
