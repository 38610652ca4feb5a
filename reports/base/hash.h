/* A 64-bit FNV-1a hash in hexadecimal. It tells texts apart; it is no defence against forgery. */
#ifndef REPORTS_BASE_HASH_H
#define REPORTS_BASE_HASH_H

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

typedef struct {
    char text[17];
} Hash;

static inline Hash hash_bytes(const char *bytes, size_t count) {
    uint64_t bits = 0xcbf29ce484222325U;
    for (size_t i = 0; i < count; i++) {
        bits = (bits ^ (unsigned char)bytes[i]) * 0x100000001b3U;
    }
    Hash hash;
    snprintf(hash.text, sizeof hash.text, "%016" PRIx64, bits);
    return hash;
}

static inline Hash hash_text(const char *string) {
    return hash_bytes(string, strlen(string));
}

#endif
