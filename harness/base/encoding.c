#include "harness/base/encoding.h"

#include <iconv.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

/* Without a mark, UTF-16 shows in the zero halves of its first two characters. */
static const char *wide_encoding(const unsigned char *b, size_t length) {
    if (length >= 4 && memcmp(b, "\xFF\xFE\0\0", 4) == 0) {
        return "UTF-32LE";
    }
    const bool two = length >= 4;
    if (length >= 2 &&
        ((b[0] == 0xFF && b[1] == 0xFE) || (two && b[0] && !b[1] && b[2] && !b[3]))) {
        return "UTF-16LE";
    }
    if (length >= 2 &&
        ((b[0] == 0xFE && b[1] == 0xFF) || (two && !b[0] && b[1] && !b[2] && b[3]))) {
        return "UTF-16BE";
    }
    return NULL;
}

static bool convert(Text *content, const char *encoding, const char *name, Error *error) {
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1) {
        return fail(error, "%s: this system cannot read %s; save it as UTF-8", name, encoding);
    }
    const size_t capacity = content->length / 2 * 3 + 4;
    char *converted = NEW(char, capacity);
    char *from = content->data;
    char *to = converted;
    size_t unread = content->length;
    size_t room = capacity - 1;
    iconv(converter, &from, &unread, &to, &room);
    iconv_close(converter);
    const size_t stopped_at = content->length - unread;
    free(content->data);
    *content = (Text){.data = converted, .length = (size_t)(to - converted), .capacity = capacity};
    return unread == 0 || fail(error, "%s: not valid %s at byte %zu; save it as UTF-8", name,
                               encoding, stopped_at);
}

bool decode_text(Text *content, const char *name, Error *error) {
    text_add(content, "");
    const char *encoding = wide_encoding((const unsigned char *)content->data, content->length);
    if (encoding != NULL && !convert(content, encoding, name, error)) {
        return false;
    }
    if (starts_with(content->data, "\xEF\xBB\xBF")) {
        content->length -= 3;
        memmove(content->data, content->data + 3, content->length + 1);
    }
    return true;
}
