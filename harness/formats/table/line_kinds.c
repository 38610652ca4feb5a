#include "harness/formats/table/line_kinds.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

static bool has_only(Span span, const char *set) {
    return count_leading(span, set) == span.length;
}

static size_t comment_mark(Span text) {
    if (text.length >= 2 && memcmp(text.start, "//", 2) == 0) {
        return 2;
    }
    return text.length > 0 && set_has("#%!@", text.start[0]);
}

Span without_comment_marks(Span line) {
    Span text = trimmed(line);
    while (comment_mark(text) > 0) {
        text = trimmed(span_from(text, comment_mark(text)));
    }
    return text;
}

static bool is_name_letter(char c) {
    return isalnum((unsigned char)c) || c == '_';
}

bool starts_with_word(Span line, const char *word) {
    const Span text = trimmed(line);
    const size_t length = strlen(word);
    return text.length >= length && strncasecmp(text.start, word, length) == 0 &&
           (text.length == length || !is_name_letter(text.start[length]));
}

Span first_word(Span line) {
    return span_until(trimmed(line), " \t,;|=:");
}

/* "n=8,1.5" is a row, whose first cell is text. */
static bool is_setting(Span text) {
    if (starts_with_word(text, "zone")) {
        return text.length == strlen("zone") || span_has(text, '=');
    }
    size_t length = 0;
    while (length < text.length &&
           (is_name_letter(text.start[length]) || set_has(" .", text.start[length]))) {
        length++;
    }
    if (!isalpha((unsigned char)text.start[0]) || length == text.length ||
        text.start[length] != '=') {
        return false;
    }
    Span last = {text.start + text.length, 0};
    while (last.start > text.start && !set_has(" \t,;|", last.start[-1])) {
        last = (Span){last.start - 1, last.length + 1};
    }
    const bool spaced = text.start[length - 1] == ' ' || text.start[length + 1] == ' ';
    return spaced || last.length == 0 || cell_kind(last) == CELL_TEXT;
}

static bool is_rule(Span text) {
    bool long_run = false;
    for (size_t i = 2; i < text.length; i++) {
        const char c = text.start[i];
        long_run =
            long_run || (set_has("-=_~", c) && c == text.start[i - 1] && c == text.start[i - 2]);
    }
    return (long_run && has_only(text, "-=_~+:|,; \t")) || has_only(text, "()[]{}&");
}

LineKind line_kind(Span line) {
    const Span text = trimmed(line);
    if (text.length == 0) {
        return LINE_BLANK;
    }
    if (isdigit((unsigned char)text.start[0])) {
        return LINE_PLAIN;
    }
    if (has_only(text, ",;|\" \t")) {
        return LINE_EMPTY_ROW;
    }
    if (comment_mark(text) > 0 && !starts_like_a_row(text)) {
        return LINE_COMMENT;
    }
    if (is_rule(text)) {
        return LINE_RULE;
    }
    return is_setting(text) ? LINE_SETTING : LINE_PLAIN;
}

Span name_after_values(Span line) {
    Span rest = trimmed(line);
    size_t values = 0;
    for (; first_word(rest).length > 0 && cell_kind(first_word(rest)) == CELL_NUMBER; values++) {
        rest = trimmed(span_from(rest, first_word(rest).length));
    }
    const Span name = first_word(without_comment_marks(rest));
    bool named = values > 0 && name.length > 0 && isalpha((unsigned char)name.start[0]) &&
                 cell_kind(name) == CELL_TEXT;
    /* Unless a comment mark sets it off, a number after the name makes the line a row. */
    for (; named && rest.length > 0 && comment_mark(rest) == 0;
         rest = trimmed(span_from(rest, first_word(rest).length + 1))) {
        named = cell_kind(first_word(rest)) != CELL_NUMBER;
    }
    return (Span){name.start, named ? name.length : 0};
}

/* Up to three whole numbers from 1, at the start of a line. Returns what follows them. */
static Span read_sizes(Span line, double *sizes) {
    Span rest = trimmed(line);
    for (size_t i = 0; i < 3; i++) {
        const Span word = first_word(rest);
        if (word.length == 0 || !has_only(word, "0123456789") || has_only(word, "0")) {
            break;
        }
        sizes[i] = (double)strtoul(word.start, NULL, 10);
        rest = trimmed(span_from(rest, word.length + 1));
    }
    return rest;
}

bool is_sizes(Span line) {
    double sizes[3] = {0.0};
    return read_sizes(line, sizes).length == 0 && sizes[0] > 0.0;
}

bool starts_with_sizes(Span line) {
    double sizes[3] = {0.0};
    read_sizes(line, sizes);
    return sizes[0] > 0.0;
}

bool sizes_give(Span line, size_t rows) {
    double sizes[3] = {0.0, 1.0, 1.0};
    read_sizes(line, sizes);
    const double count = (double)rows;
    return sizes[0] == count || sizes[0] * sizes[1] == count ||
           sizes[0] * sizes[1] * sizes[2] == count;
}
