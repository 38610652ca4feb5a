/* What becomes of an array of either of VTK's formats. */
#ifndef HARNESS_FORMATS_VTK_ARRAYS_H
#define HARNESS_FORMATS_VTK_ARRAYS_H

#include "harness/formats/mesh_builder.h"
#include "harness/formats/numbers.h"

/* Hands them to the last piece, as an array or as one that cannot be used. */
bool numbers_add_array(DataFile *file, const char *name, MeshPart part, size_t components,
                       const Numbers *numbers, Error *error);

/* Field data belongs to a whole file, and only its time is used. */
bool is_time_name(const char *name);
bool numbers_set_time(DataFile *file, const char *name, const Numbers *numbers, Error *error);
void note_field_data(DataFile *file, const char *name);

#endif
