#include "harness/base/base64.h"

#include <string.h>

static const char ALPHABET[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

void base64_encode(Text *text, const unsigned char *bytes, size_t count) {
    for (size_t i = 0; i < count; i += 3) {
        const size_t have = count - i < 3 ? count - i : 3;
        unsigned bits = 0;
        for (size_t b = 0; b < 3; b++) {
            bits = bits << 8 | (b < have ? bytes[i + b] : 0U);
        }
        char group[] = "====";
        for (size_t c = 0; c <= have; c++) {
            group[c] = ALPHABET[bits >> (18 - 6 * c) & 63];
        }
        text_add_bytes(text, group, 4);
    }
}

void base64_decode(Text *bytes, const char *encoded) {
    unsigned bits = 0;
    unsigned held = 0;
    for (const char *letter; *encoded != '\0' && (letter = strchr(ALPHABET, *encoded)) != NULL;
         encoded++) {
        bits = (bits << 6 | (unsigned)(letter - ALPHABET)) & 0xFFFF;
        held += 6;
        if (held >= 8) {
            held -= 8;
            text_add_bytes(bytes, &(unsigned char){(unsigned char)(bits >> held)}, 1);
        }
    }
}
