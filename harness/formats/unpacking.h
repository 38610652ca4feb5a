/* Compressed data whose unpacked size is known beforehand. */
#ifndef HARNESS_FORMATS_UNPACKING_H
#define HARNESS_FORMATS_UNPACKING_H

#include "harness/base/deflate.h"

/* Returns false unless the packed bytes are sound, and unpack to exactly `size` bytes. */
typedef bool Unpacker(const void *packed, size_t packed_size, void *bytes, size_t size);

/* Those of zlib and gzip are in deflate.h. */
Unpacker unpack_lz4;
Unpacker unpack_lzma;

#endif
