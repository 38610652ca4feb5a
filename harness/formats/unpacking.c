#include "harness/formats/unpacking.h"

#include <libdeflate.h>
#include <limits.h>
#include <lz4.h>
#include <lzma.h>

static bool inflate(bool is_gzip, const void *packed, size_t packed_size, void *bytes,
                    size_t size) {
    struct libdeflate_decompressor *state = libdeflate_alloc_decompressor();
    size_t used = 0;
    const bool good =
        state != NULL &&
        (is_gzip ? libdeflate_gzip_decompress_ex : libdeflate_zlib_decompress_ex)(
            state, packed, packed_size, bytes, size, &used, NULL) == LIBDEFLATE_SUCCESS;
    libdeflate_free_decompressor(state);
    return good && (!is_gzip || used == packed_size);
}

bool unpack_zlib(const void *packed, size_t packed_size, void *bytes, size_t size) {
    return inflate(false, packed, packed_size, bytes, size);
}

bool unpack_gzip(const void *packed, size_t packed_size, void *bytes, size_t size) {
    return inflate(true, packed, packed_size, bytes, size);
}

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
