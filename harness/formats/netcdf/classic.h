/* libnetcdf reads what a classic file lacks as zeros, so the file's length is checked first. */
#ifndef HARNESS_FORMATS_NETCDF_CLASSIC_H
#define HARNESS_FORMATS_NETCDF_CLASSIC_H

#include "harness/base/text.h"

#include <stdio.h>

bool classic_has_signature(const Text *head);

/* Whether a stream of so many bytes has a whole header, and all the values that it promises. */
bool classic_is_whole(FILE *stream, size_t length, const char *path, Error *error);

#endif
