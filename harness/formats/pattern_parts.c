#include "harness/formats/pattern_parts.h"

#include "harness/base/text.h"

#include <ctype.h>
#include <string.h>

static const char *past(const char *at, const char *end) {
    const char *found = strstr(at, end);
    return found != NULL ? found + strlen(end) : at + strlen(at);
}

static const char *past_class(const char *at) {
    at += at[1] == '^' ? 2 : 1;
    at += *at == ']';
    while (*at != '\0' && *at != ']') {
        at = starts_with(at, "[:") ? past(at, ":]") : at + 1 + (at[0] == '\\' && at[1] != '\0');
    }
    return at + (*at != '\0');
}

/* An item is a character, an escape, a class, a count, or a ( with the marks that say its kind. */
static const char *past_item(const char *at) {
    if (starts_with(at, "\\Q")) {
        return past(at, "\\E");
    }
    if (at[0] == '\\' && at[1] != '\0') {
        return at + 2;
    }
    if (at[0] == '{') {
        return at + 1 + strspn(at + 1, "0123456789,}");
    }
    if (starts_with(at, "(?")) {
        at += 2 + strspn(at + 2, "imnsxJU^-<");
        return at + is_one_of(*at, ":=!>|");
    }
    return at[0] == '[' ? past_class(at) : at + 1;
}

static bool opens_a_group(const char *at) {
    return at[0] == '(' &&
           ((at[1] != '?' && at[1] != '*') || starts_with(at, "(?P<") || starts_with(at, "(?'") ||
            (starts_with(at, "(?<") && at[3] != '=' && at[3] != '!'));
}

static bool is_blank_item(const char *at) {
    return *at == ' ' || *at == '\t' || (at[0] == '\\' && strchr("sht ", at[1]) != NULL);
}

bool pattern_parts(const char *source, PatternParts *parts) {
    enum { BEFORE, INSIDE, AFTER } where = BEFORE;
    size_t depth = 0;
    bool after_blank = false;
    *parts = (PatternParts){0};
    for (const char *at = source; *at != '\0'; at = past_item(at)) {
        const size_t end = (size_t)(past_item(at) - source);
        if (opens_a_group(at)) {
            if (where != BEFORE) {
                return false;
            }
            where = INSIDE;
            parts->open = (size_t)(at - source);
            parts->depth = depth;
        }
        depth += *at == '(';
        depth -= *at == ')';
        parts->has_words =
            parts->has_words || (where != INSIDE && (isalpha((unsigned char)*at) || *at == '=' ||
                                                     *at == ':' || starts_with(at, "\\Q")));
        if (where == BEFORE) {
            const bool closes = after_blank && *at == ')';
            const bool counts_blanks =
                after_blank && parts->closed == 0 && strchr("*+?{", *at) != NULL;
            after_blank = is_blank_item(at) || closes || counts_blanks;
            parts->closed = after_blank ? parts->closed + closes : 0;
            parts->label_end = after_blank ? parts->label_end : end;
        } else if (where == INSIDE && depth == parts->depth) {
            where = AFTER;
            parts->rest = end;
        }
    }
    return where == AFTER;
}

/* With no digit or point, a keyword cannot appear when a NaN in a line is replaced by a number. */
static size_t plain_length(const char *at) {
    size_t length = 0;
    while (isalpha((unsigned char)at[length]) || is_one_of(at[length], " _,:=-")) {
        length++;
    }
    return length;
}

/* Whether the item changes nothing in how the rest of the pattern is read. */
static bool is_simple_item(const char *at) {
    if (at[0] == '\\') {
        return is_one_of(at[1], "bBdDhsStwW") || ispunct((unsigned char)at[1]);
    }
    return at[0] != '\0' && !is_one_of(at[0], "([{");
}

char *pattern_keyword(const char *source) {
    const char *best = source;
    size_t best_length = 0;
    for (const char *at = strchr(source, '|') == NULL ? source : ""; is_simple_item(at);) {
        const size_t plain = plain_length(at);
        const char *next = at + plain;
        /* A count may leave out the last letter, and may follow a comment or an empty quotation. */
        const bool counted = is_one_of(*next, "?*{") || starts_with(next, "(?#") ||
                             starts_with(next, "\\E") || starts_with(next, "\\Q");
        size_t length = plain - (plain > 0 && counted);
        while (length > 0 && at[length - 1] == ' ') {
            length--;
        }
        if (length > best_length) {
            best = at;
            best_length = length;
        }
        at = plain > 0 ? next : past_item(at);
    }
    return formatted("%.*s", (int)best_length, best);
}
