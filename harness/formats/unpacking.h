/* Compressed data whose unpacked size is known beforehand. */
#ifndef HARNESS_FORMATS_UNPACKING_H
#define HARNESS_FORMATS_UNPACKING_H

#include <stdbool.h>
#include <stddef.h>

/* Returns false unless the packed bytes are sound, and unpack to exactly `size` bytes. */
typedef bool Unpacker(const void *packed, size_t packed_size, void *bytes, size_t size);

Unpacker unpack_zlib;
Unpacker unpack_gzip; /* one stream, with nothing after it */
Unpacker unpack_lz4;
Unpacker unpack_lzma;

#endif
