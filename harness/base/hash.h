/* A 64-bit FNV-1a hash in hexadecimal. It tells texts apart; it is no defence against forgery. */
#ifndef HARNESS_BASE_HASH_H
#define HARNESS_BASE_HASH_H

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

typedef struct {
    char text[17];
} Hash;

/* For bytes that come in pieces: start from HASH_START, add each piece, and end with hash_of. */
#define HASH_START UINT64_C(0xcbf29ce484222325)

static inline uint64_t hash_more(uint64_t bits, const char *bytes, size_t count) {
    for (size_t i = 0; i < count; i++) {
        bits = (bits ^ (unsigned char)bytes[i]) * 0x100000001b3U;
    }
    return bits;
}

static inline Hash hash_of(uint64_t bits) {
    Hash hash;
    snprintf(hash.text, sizeof hash.text, "%016" PRIx64, bits);
    return hash;
}

static inline Hash hash_bytes(const char *bytes, size_t count) {
    return hash_of(hash_more(HASH_START, bytes, count));
}

static inline Hash hash_text(const char *string) {
    return hash_bytes(string, strlen(string));
}

Hash hash_file(const char *path); /* of its contents; empty if it cannot be read */

/* Its CRC-32 and its Adler-32, which are several times quicker to work out than its hash. Empty if
 * it cannot be read. */
Hash checksums_of_file(const char *path);

#endif
