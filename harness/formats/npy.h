/* NumPy's .npy files. */
#ifndef HARNESS_FORMATS_NPY_H
#define HARNESS_FORMATS_NPY_H

#include "harness/formats/arrays.h"

/* Reads floats, integers or booleans, in either byte order and in C or Fortran order. */
bool npy_parse(const Text *content, const char *name, Array *array, Error *error);
/* Writes little-endian float64 in C order. The array has three dimensions at most. */
bool npy_write(const char *path, const Array *array, Error *error);

/* Whether the bytes of a .npy file are an array of strings. */
bool npy_holds_text(const Text *content);

#endif
