#include "harness/formats/unpacking.h"

#include <limits.h>
#include <lz4.h>
#include <lzma.h>

bool unpack_lz4(const void *packed, size_t packed_size, void *bytes, size_t size) {
    return packed_size <= INT_MAX && size <= INT_MAX &&
           LZ4_decompress_safe(packed, bytes, (int)packed_size, (int)size) == (int)size;
}

bool unpack_lzma(const void *packed, size_t packed_size, void *bytes, size_t size) {
    uint64_t memory = 128 << 20; /* twice what the highest level needs */
    size_t used = 0;
    size_t made = 0;
    return lzma_stream_buffer_decode(&memory, 0, NULL, packed, &used, packed_size, bytes, &made,
                                     size) == LZMA_OK &&
           made == size;
}
