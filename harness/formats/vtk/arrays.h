/* What becomes of an array of either of VTK's formats. */
#ifndef HARNESS_FORMATS_VTK_ARRAYS_H
#define HARNESS_FORMATS_VTK_ARRAYS_H

#include "harness/formats/mesh_builder.h"
#include "harness/formats/numbers.h"

typedef struct {
    const char *name;
    size_t components;
    Numbers numbers;
    /* If the numbers have a problem: what the array holds, in a form that is the same for every
     * encoding. Each string ends in a NUL, and each integer is in decimal before a space. */
    Text content;
    bool is_text;
} VtkArray;

void vtk_array_free(VtkArray *array);

/* These add integers to `content`. */
void add_integer_words(Text *content, const char *text, size_t count);
void add_integer_bytes(Text *content, const unsigned char *bytes, size_t count, NumberType type,
                       bool big_endian);

/* Hands it to the last piece, as a field or as one that cannot be used. */
bool vtk_add_to_piece(DataFile *file, const VtkArray *array, MeshPart part, Error *error);
/* Field data belongs to a whole file. One number of it may be the time. */
bool vtk_add_field_data(DataFile *file, const VtkArray *array, Error *error);
/* A component with no name has "". */
void vtk_name_components(DataFile *file, const char *array, const Words *names);

#endif
