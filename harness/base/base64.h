/* Base64 (RFC 4648), for rasters in results.json, images in the report and VTK files. */
#ifndef HARNESS_BASE_BASE64_H
#define HARNESS_BASE_BASE64_H

#include "harness/base/text.h"

void base64_encode(Text *text, const unsigned char *bytes, size_t count);

/* Starts as {at, end}. */
typedef struct {
    const char *at;
    const char *end;
    unsigned bits;
    unsigned held;
} Base64;

/* Passes over white space, and over padding, since texts may follow each other. Returns fewer than
 * `count` at the end, or at any other character that is not of the alphabet. */
size_t base64_read(Base64 *stream, unsigned char *bytes, size_t count);

#endif
