/* Base64 (RFC 4648), for rasters in results.json and images in the report. */
#ifndef HARNESS_BASE_BASE64_H
#define HARNESS_BASE_BASE64_H

#include "harness/base/text.h"

void base64_encode(Text *text, const unsigned char *bytes, size_t count);

/* Adds the bytes up to the first character that is not of the alphabet. */
void base64_decode(Text *bytes, const char *encoded);

#endif
