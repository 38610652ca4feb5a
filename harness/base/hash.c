#include "harness/base/hash.h"

#include <libdeflate.h>
#include <stdbool.h>

static Hash digest_in_blocks(const char *path, uint64_t bits,
                             uint64_t (*add)(uint64_t bits, const char *bytes, size_t count)) {
    FILE *file = fopen(path, "re");
    if (file == NULL) {
        return (Hash){""};
    }
    char block[1 << 16];
    while (!feof(file) && !ferror(file)) {
        bits = add(bits, block, fread(block, 1, sizeof block, file));
    }
    const bool whole = !ferror(file);
    fclose(file);
    return whole ? hash_of(bits) : (Hash){""};
}

Hash hash_file(const char *path) {
    return digest_in_blocks(path, HASH_START, hash_more);
}

static uint64_t add_to_checksums(uint64_t bits, const char *bytes, size_t count) {
    return (uint64_t)libdeflate_crc32((uint32_t)(bits >> 32), bytes, count) << 32 |
           libdeflate_adler32((uint32_t)bits, bytes, count);
}

Hash checksums_of_file(const char *path) {
    return digest_in_blocks(path, 1, add_to_checksums); /* Adler-32 starts at 1 */
}
