/* NumPy's .npy files. */
#ifndef HARNESS_FORMATS_NPY_H
#define HARNESS_FORMATS_NPY_H

#include "harness/formats/array_source.h"

/* Floats, integers or booleans, in either byte order and in C or Fortran order. */
typedef struct {
    Extent extent; /* as an ArraySource has it */
    bool fortran;
    StoredType type;
    size_t offset; /* of the values */
} NpyHeader;

enum { NPY_START_BYTES = 12 };

/* For a file of this length, of which `start` has the first NPY_START_BYTES: how many of its bytes
 * npy_read_header needs. */
size_t npy_header_bytes(const Text *start, size_t length);
bool npy_read_header(const Text *head, size_t length, const char *name, NpyHeader *header,
                     Error *error);
FlatSource npy_source(FILE *stream, const char *name, const NpyHeader *header);

/* Writes little-endian float64 in C order. The array has three dimensions at most. */
bool npy_write(const char *path, const Array *array, Error *error);

/* Whether the header is that of an array of strings. */
bool npy_holds_text(const Text *head);

#endif
