/* NumPy's .npz files: a zip archive of .npy files, stored or deflated. */
#ifndef HARNESS_FORMATS_NPZ_H
#define HARNESS_FORMATS_NPZ_H

#include "harness/base/hash.h"
#include "harness/formats/npy.h"

typedef struct {
    char *name;
    Array array;
    char *problem; /* why it has no values, or NULL */
    Hash digest;   /* of its bytes, if it has a problem */
} NamedArray;

typedef struct {
    NamedArray *items;
    size_t count;
} Archive;

bool is_archive(const Text *content);

/* A member that is no array of numbers is not an error until it is used. Free it either way. */
bool npz_parse(const Text *content, const char *path, Archive *archive, Error *error);
void archive_free(Archive *archive);

const NamedArray *archive_find(const Archive *archive, const char *name);

#endif
