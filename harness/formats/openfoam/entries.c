/* The header of a file, and the entries that are only checked for being whole. */
#include "harness/base/size_limits.h"
#include "harness/formats/openfoam/stream.h"

#include <ctype.h>
#include <string.h>

static const char HEADER[] = "FoamFile";

bool foam_skip_entry(FoamStream *s) {
    static const char OPENING[] = "({[";
    static const char *const CLOSING[] = {")", "}", "]"};
    const char *wanted[MAX_NESTING + 1] = {";"};
    for (size_t depth = 0;;) {
        const FoamToken token = foam_next(s);
        const char first = token.text[0];
        s->macros += foam_is_macro(token);
        if (foam_is(token, wanted[depth])) {
            if (depth == 0 || (--depth == 0 && first == '}')) {
                return true;
            }
        } else if (first == '\0' || first == ')' || first == '}' || first == ']') {
            return foam_unexpected(s, token, wanted[depth]);
        } else if (strchr(OPENING, first) != NULL) {
            if (depth == MAX_NESTING) {
                return foam_fail(s, "its brackets are over %d deep", MAX_NESTING);
            }
            wanted[++depth] = CLOSING[strchr(OPENING, first) - OPENING];
        } else if (!foam_skip_binary(s, token)) {
            return false;
        }
    }
}

char *foam_keyword(FoamStream *s) {
    const FoamToken first = foam_next(s);
    if (first.length > 1 && first.text[0] == '"') {
        return formatted("%.*s", (int)first.length - 2, first.text + 1);
    }
    if (first.length > 0 && isalpha((unsigned char)first.text[0]) && *s->at == '(') {
        const size_t length = strcspn(s->at, " \t\r\n;{}\"");
        long open = 0;
        for (size_t i = 0; i < length; i++) {
            open += (s->at[i] == '(') - (s->at[i] == ')');
        }
        s->at += open == 0 ? length : 0;
    }
    return formatted("%.*s", (int)(s->at - first.text), first.text);
}

bool foam_may_have_header(const FoamStream *s) {
    const FoamToken first = foam_peek(s);
    const bool last = first.text + first.length == s->end;
    return foam_is(first, HEADER) || first.text[0] == '\0' ||
           (last && (foam_is(first, "/") || strncmp(HEADER, first.text, first.length) == 0));
}

static bool read_arch(FoamStream *s, FoamToken arch) {
    AUTO_FREE char *text = formatted("%.*s", (int)(arch.length < 80 ? arch.length : 80), arch.text);
    AUTO(words_free) Words parts = words_between(text, "\"; ");
    for (size_t i = 0; i < parts.count; i++) {
        const char *part = parts.items[i];
        if (same_text(part, "LSB") || same_text(part, "MSB")) {
            s->big_endian = part[0] == 'M';
        } else if (same_text(part, "label=32") || same_text(part, "label=64")) {
            s->label_bytes = ends_with(part, "32") ? 4 : 8;
        } else if (same_text(part, "scalar=32") || same_text(part, "scalar=64")) {
            s->scalar_bytes = ends_with(part, "32") ? 4 : 8;
        } else if (!starts_with(part, "solveScalar=")) { /* no file holds one of those */
            return foam_fail(s, "its arch has %s, which is not read", part);
        }
    }
    return true;
}

bool foam_header(FoamStream *s) {
    FoamToken format = {"ascii", strlen("ascii")};
    FoamToken arch = {"", 0};
    if (!foam_expect(s, HEADER) || !foam_expect(s, "{")) {
        return false;
    }
    while (!foam_take(s, "}")) {
        const FoamToken key = foam_next(s);
        if (foam_is(key, "format")) {
            format = foam_peek(s);
        } else if (foam_is(key, "arch")) {
            arch = foam_peek(s);
        } else if (foam_is(key, "class")) {
            s->class_name = foam_peek(s);
        }
        if (!foam_is(key, ";") && !foam_skip_entry(s)) {
            return false;
        }
    }
    s->binary = foam_is(format, "binary");
    s->has_arch = arch.length > 0;
    if (!s->binary && !foam_is(format, "ascii")) {
        return foam_unexpected(s, format, "the format ascii or binary");
    }
    if (foam_is(s->class_name, "decomposedBlockData")) {
        return foam_fail(s, "it is collated, which is not read; run reconstructPar");
    }
    return (s->class_name.length > 0 || foam_fail(s, "its header names no class")) &&
           (!s->binary || read_arch(s, arch));
}
