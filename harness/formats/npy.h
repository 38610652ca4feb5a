/* NumPy's .npy files. In memory the first index varies fastest, whatever the file's order. */
#ifndef HARNESS_FORMATS_NPY_H
#define HARNESS_FORMATS_NPY_H

#include "harness/base/text.h"

typedef struct {
    size_t rank;
    size_t shape[3]; /* 1 past the rank */
    size_t count;
    double *values;
} Array;

/* Reads floats, integers or booleans, in either byte order and in C or Fortran order. */
bool npy_parse(const Text *content, const char *name, Array *array, Error *error);
bool npy_read(const char *path, Array *array, Error *error);

/* Writes little-endian float64 in C order. */
bool npy_write(const char *path, const Array *array, Error *error);

typedef struct {
    char text[80];
} ShapeText;

/* "(4, 3)" */
ShapeText shape_text(size_t rank, const size_t *shape);

#endif
