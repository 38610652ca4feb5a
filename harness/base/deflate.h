/* Deflated bytes, in the wrappings of zlib and gzip. */
#ifndef HARNESS_BASE_DEFLATE_H
#define HARNESS_BASE_DEFLATE_H

#include "harness/base/text.h"

/* No deflated byte stands for more than this many. */
enum { HIGHEST_DEFLATE_RATIO = 1032 };

/* These return false unless the packed bytes are sound, and unpack to exactly `size` bytes. For
 * gzip they must be one stream, with nothing after it. */
bool unpack_zlib(const void *packed, size_t packed_size, void *bytes, size_t size);
bool unpack_gzip(const void *packed, size_t packed_size, void *bytes, size_t size);

/* The size that a gzip stream states in its last four bytes. 0 if it cannot be that large. */
size_t gzip_stated_size(const void *packed, size_t packed_size);

Text pack_gzip(const void *bytes, size_t size);

#endif
