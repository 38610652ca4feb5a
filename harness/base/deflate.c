#include "harness/base/deflate.h"

#include <libdeflate.h>

/* Higher levels take much longer, for about one per cent. */
enum { LEVEL = 7 };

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

size_t gzip_stated_size(const void *packed, size_t packed_size) {
    size_t size = 0;
    for (size_t i = 1; packed_size >= 4 && i <= 4; i++) {
        size = size << 8 | ((const unsigned char *)packed)[packed_size - i];
    }
    return size / HIGHEST_DEFLATE_RATIO <= packed_size ? size : 0;
}

Text pack_gzip(const void *bytes, size_t size) {
    struct libdeflate_compressor *state = libdeflate_alloc_compressor(LEVEL);
    if (state == NULL) {
        out_of_memory((double)size);
    }
    const size_t room = libdeflate_gzip_compress_bound(state, size);
    Text packed = {.data = NEW(char, room + 1), .capacity = room + 1};
    packed.length = libdeflate_gzip_compress(state, bytes, size, packed.data, room);
    libdeflate_free_compressor(state);
    return packed;
}
