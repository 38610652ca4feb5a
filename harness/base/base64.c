#include "harness/base/base64.h"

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

enum { SPACE = 64, PADDING, OTHER };

#define VALUE(c)                                                                                   \
    ((c) >= 'A' && (c) <= 'Z'                     ? (c) - 'A'                                      \
     : (c) >= 'a' && (c) <= 'z'                   ? (c) - 'a' + 26                                 \
     : (c) >= '0' && (c) <= '9'                   ? (c) - '0' + 52                                 \
     : (c) == '+'                                 ? 62                                             \
     : (c) == '/'                                 ? 63                                             \
     : (c) == '='                                 ? PADDING                                        \
     : (c) == ' ' || ((c) >= '\t' && (c) <= '\r') ? SPACE                                          \
                                                  : OTHER)
#define FOUR(c) VALUE(c), VALUE((c) + 1), VALUE((c) + 2), VALUE((c) + 3)
#define SIXTEEN(c) FOUR(c), FOUR((c) + 4), FOUR((c) + 8), FOUR((c) + 12)
#define SIXTY_FOUR(c) SIXTEEN(c), SIXTEEN((c) + 16), SIXTEEN((c) + 32), SIXTEEN((c) + 48)
static const short VALUES[] = {SIXTY_FOUR(0), SIXTY_FOUR(64), SIXTY_FOUR(128), SIXTY_FOUR(192)};

static unsigned value_of(char letter) {
    return (unsigned)VALUES[(unsigned char)letter];
}

static size_t read_whole_groups(Base64 *stream, unsigned char *bytes, size_t count) {
    const char *at = stream->at;
    size_t done = 0;
    for (; count - done >= 3 && stream->end - at >= 4; done += 3, at += 4) {
        const unsigned v[] = {value_of(at[0]), value_of(at[1]), value_of(at[2]), value_of(at[3])};
        if ((v[0] | v[1] | v[2] | v[3]) >= SPACE) {
            break;
        }
        bytes[done] = (unsigned char)(v[0] << 2 | v[1] >> 4);
        bytes[done + 1] = (unsigned char)(v[1] << 4 | v[2] >> 2);
        bytes[done + 2] = (unsigned char)(v[2] << 6 | v[3]);
    }
    stream->at = at;
    return done;
}

size_t base64_read(Base64 *stream, unsigned char *bytes, size_t count) {
    size_t done = 0;
    while (done < count) {
        if (stream->held == 0) {
            done += read_whole_groups(stream, bytes + done, count - done);
        }
        if (done == count || stream->at == stream->end || value_of(*stream->at) == OTHER) {
            break;
        }
        const unsigned value = value_of(*stream->at++);
        if (value == PADDING) {
            stream->held = 0;
        } else if (value != SPACE) {
            stream->bits = (stream->bits << 6 | value) & 0xFFFF;
            stream->held += 6;
        }
        if (stream->held >= 8) {
            stream->held -= 8;
            bytes[done++] = (unsigned char)(stream->bits >> stream->held);
        }
    }
    return done;
}
