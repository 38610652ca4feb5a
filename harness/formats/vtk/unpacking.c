#include "harness/formats/vtk/document.h"

#include <limits.h>
#include <lz4.h>
#include <lzma.h>

#ifdef MACHGATE_LIBDEFLATE
#include <libdeflate.h>

static bool unpack_zlib(const unsigned char *packed, size_t packed_size, unsigned char *bytes,
                        size_t size) {
    struct libdeflate_decompressor *own = libdeflate_alloc_decompressor();
    const bool good = own != NULL && libdeflate_zlib_decompress(own, packed, packed_size, bytes,
                                                                size, NULL) == LIBDEFLATE_SUCCESS;
    libdeflate_free_decompressor(own);
    return good;
}
#else
#include <zlib.h>

static bool unpack_zlib(const unsigned char *packed, size_t packed_size, unsigned char *bytes,
                        size_t size) {
    uLongf made = size;
    return uncompress(bytes, &made, packed, packed_size) == Z_OK && made == size;
}
#endif

static bool unpack_lz4(const unsigned char *packed, size_t packed_size, unsigned char *bytes,
                       size_t size) {
    return packed_size <= INT_MAX && size <= INT_MAX &&
           LZ4_decompress_safe((const char *)packed, (char *)bytes, (int)packed_size, (int)size) ==
               (int)size;
}

static bool unpack_lzma(const unsigned char *packed, size_t packed_size, unsigned char *bytes,
                        size_t size) {
    uint64_t memory = 128 << 20; /* twice what the highest level needs */
    size_t used = 0;
    size_t made = 0;
    return lzma_stream_buffer_decode(&memory, 0, NULL, packed, &used, packed_size, bytes, &made,
                                     size) == LZMA_OK &&
           made == size;
}

Unpacker *unpacker_called(const char *compressor) {
    static const char *const NAMES[] = {"vtkZLibDataCompressor", "vtkLZ4DataCompressor",
                                        "vtkLZMADataCompressor", NULL};
    static Unpacker *const UNPACKERS[] = {unpack_zlib, unpack_lz4, unpack_lzma};
    const int place = position_in(NAMES, compressor);
    return place >= 0 ? UNPACKERS[place] : NULL;
}
