/* libnetcdf reads what a classic file lacks as zeros, so the file's length is checked first. */
#ifndef HARNESS_FORMATS_NETCDF_CLASSIC_H
#define HARNESS_FORMATS_NETCDF_CLASSIC_H

#include "harness/base/text.h"

#include <stdio.h>

bool classic_has_signature(const Text *head);

enum { CLASSIC_LONGEST_NAME = 256 };

typedef struct {
    char name[CLASSIC_LONGEST_NAME + 1];
    bool in_records;
    size_t bytes; /* in all, or in each record */
    size_t begin;
} ClassicVariable;

typedef struct {
    ClassicVariable *variables; /* in the order of their ids. The caller frees them either way. */
    size_t count;
    size_t record_bytes;
} ClassicLayout;

/* Whether a stream of so many bytes has a whole header, and all the values that it promises. */
bool classic_is_whole(FILE *stream, size_t length, const char *path, ClassicLayout *layout,
                      Error *error);

#endif
