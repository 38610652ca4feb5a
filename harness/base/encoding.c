#include "harness/base/encoding.h"

#include "harness/base/loading.h"

#include <iconv.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <unicode/ucsdet.h>

// clang-format off
#define FUNCTIONS(ROW) ROW(ucsdet_open) ROW(ucsdet_setText) ROW(ucsdet_detect) ROW(ucsdet_getName) \
    ROW(ucsdet_getConfidence) ROW(ucsdet_close)
#define SYMBOL(function) {NAME_OF(function), &icu.function},

static struct { FUNCTIONS(POINTER_TO) } icu;
// clang-format on
static const Symbol SYMBOLS[] = {FUNCTIONS(SYMBOL){0}};
static Library library = {"libicu", MACHGATE_ICU_SONAME, SYMBOLS};

/* The name of the encoding that ICU finds, or "" if it has no sign of any. */
static const char *encoding_of(const char *bytes, size_t count) {
    enum { NO_SIGN = 10 }; /* ICU's confidence in an encoding that is merely possible */
    UErrorCode status = U_ZERO_ERROR;
    UCharsetDetector *detector = icu.ucsdet_open(&status);
    icu.ucsdet_setText(detector, bytes, (int32_t)count, &status);
    const UCharsetMatch *match = icu.ucsdet_detect(detector, &status);
    const bool found = match != NULL && icu.ucsdet_getConfidence(match, &status) > NO_SIGN;
    const char *name = found ? icu.ucsdet_getName(match, &status) : "";
    icu.ucsdet_close(detector);
    return name;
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

void drop_byte_order_mark(Text *content) {
    static const char MARK[] = "\xEF\xBB\xBF";
    text_add(content, "");
    if (starts_with(content->data, MARK)) {
        content->length -= strlen(MARK);
        memmove(content->data, content->data + strlen(MARK), content->length + 1);
    }
}

/* Our readers take any bytes but zero as they are, so only a text that has one goes to ICU. */
bool decode_text(Text *content, const char *name, Error *error) {
    const size_t head = content->length < 4096 ? content->length : 4096;
    if (strnlen(text_string(content), head) < head) {
        if (!library_load(&library, name, error)) {
            return false;
        }
        const char *encoding = encoding_of(content->data, head);
        if (starts_with(encoding, "UTF-16") && !convert(content, encoding, name, error)) {
            return false;
        }
    }
    drop_byte_order_mark(content);
    return true;
}
