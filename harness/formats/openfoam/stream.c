#include "harness/formats/openfoam/stream.h"

#include <limits.h>
#include <string.h>

enum { IN_WORD, SPACE, ALONE, QUOTE };

static const unsigned char KINDS[UCHAR_MAX + 1] = {
    [' '] = SPACE,  ['\t'] = SPACE, ['\n'] = SPACE, ['\r'] = SPACE, ['\f'] = SPACE,
    ['\v'] = SPACE, ['('] = ALONE,  [')'] = ALONE,  ['{'] = ALONE,  ['}'] = ALONE,
    ['['] = ALONE,  [']'] = ALONE,  [';'] = ALONE,  ['\0'] = ALONE, ['"'] = QUOTE};

FoamStream foam_stream(DataFile *file, const char *path, const Text *bytes, Error *error) {
    const char *start = text_string(bytes);
    return (FoamStream){file,
                        error,
                        path,
                        start,
                        start,
                        start + bytes->length,
                        .label_bytes = 4,
                        .scalar_bytes = 8};
}

static int kind_at(const char *at) {
    return KINDS[(unsigned char)*at];
}

/* The NUL after the text lets this look one byte ahead. */
static bool is_comment(const char *at) {
    return at[0] == '/' && (at[1] == '/' || at[1] == '*');
}

/* Goes from an opening mark of two bytes to just after the closing one. */
static bool pass(FoamStream *s, const char *closing) {
    const char *found = memmem(s->at + 2, (size_t)(s->end - s->at) - 2, closing, strlen(closing));
    s->at = found != NULL ? found + strlen(closing) : s->end;
    return found != NULL;
}

static void skip_space(FoamStream *s) {
    while (kind_at(s->at) == SPACE || is_comment(s->at)) {
        if (s->at[0] != '/') {
            s->at++;
        } else if (s->at[1] == '/') {
            pass(s, "\n");
        } else {
            s->unclosed = !pass(s, "*/");
        }
    }
}

static bool pass_string(FoamStream *s) {
    for (s->at++; s->at < s->end; s->at++) {
        if (*s->at == '"') {
            s->at++;
            return true;
        }
        s->at += *s->at == '\\' && s->at + 1 < s->end;
    }
    return false;
}

FoamToken foam_next(FoamStream *s) {
    skip_space(s);
    const char *first = s->at;
    if (first == s->end) {
        return (FoamToken){s->end, 0};
    }
    if (kind_at(first) == ALONE) {
        s->at++;
    } else if (kind_at(first) == QUOTE) {
        s->unclosed = !pass_string(s);
    } else if (first[0] == '#' && first[1] == '{') { /* C++, in which anything may stand */
        s->unclosed = !pass(s, "#}");
    } else {
        while (kind_at(s->at) == IN_WORD && !is_comment(s->at)) {
            s->at++;
        }
    }
    return s->unclosed ? (FoamToken){s->end, 0} : (FoamToken){first, (size_t)(s->at - first)};
}

FoamToken foam_peek(const FoamStream *s) {
    FoamStream ahead = *s;
    return foam_next(&ahead);
}

bool foam_is(FoamToken token, const char *text) {
    return token.length == strlen(text) && memcmp(token.text, text, token.length) == 0;
}

bool foam_is_macro(FoamToken token) {
    const size_t sign = token.length > 1 && token.text[0] == '-';
    return token.length > 0 && (token.text[sign] == '$' || token.text[sign] == '#');
}

bool foam_take(FoamStream *s, const char *text) {
    skip_space(s);
    const char *before = s->at;
    if (*before == *text && foam_is(foam_next(s), text)) {
        return true;
    }
    s->at = before;
    return false;
}

bool foam_expect(FoamStream *s, const char *text) {
    const FoamToken token = foam_next(s);
    return foam_is(token, text) || foam_unexpected(s, token, text);
}

bool foam_expect_end(FoamStream *s) {
    const FoamToken token = foam_next(s);
    return (token.length == 0 && !s->unclosed) || foam_unexpected(s, token, "the end of the file");
}

void foam_describe_token(const FoamStream *s, FoamToken found, const char *wanted) {
    AUTO(text_free) Text shown = {0};
    text_add_printable(&shown, found.text, found.length < 40 ? found.length : 40);
    if (s->unclosed) {
        foam_describe(s, "it is cut short, inside a comment or a string");
    } else if (found.text + found.length == s->end) {
        foam_describe(s, "it is cut short, where %s should be", wanted);
    } else {
        foam_describe(s, "it has \"%s\" where %s should be", text_string(&shown), wanted);
    }
}
