#include "harness/base/text.h"

#include <stdlib.h>
#include <string.h>

static char *reserve(Text *text, size_t count) {
    if (text->data == NULL || text->length + count >= text->capacity) {
        text->capacity = text->length + text->length / 2 + count + 32;
        text->data = resize(text->data, text->capacity, 1);
    }
    return text->data + text->length;
}

void text_add_bytes(Text *text, const void *bytes, size_t count) {
    char *end = reserve(text, count);
    if (count > 0) {
        memcpy(end, bytes, count);
    }
    end[count] = '\0';
    text->length += count;
}

void text_add(Text *text, const char *string) {
    text_add_bytes(text, string, strlen(string));
}

void text_vprintf(Text *text, const char *format, va_list arguments) {
    enum { USUAL = 128 };
    va_list again;
    va_copy(again, arguments);
    const int needed = vsnprintf(reserve(text, USUAL), USUAL, format, arguments);
    const size_t count = needed > 0 ? (size_t)needed : 0;
    if (count >= USUAL) {
        vsnprintf(reserve(text, count), count + 1, format, again);
    }
    va_end(again);
    text->length += count;
}

void text_printf(Text *text, const char *format, ...) {
    TEXT_ADD_ARGUMENTS(text, format);
}

void text_join(Text *text, const char *separator, const char *string) {
    text_add(text, text->length > 0 ? separator : "");
    text_add(text, string);
}

void text_add_shell_word(Text *text, const char *word) {
    static const char PLAIN[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+=.,/:@%";
    if (word[0] != '\0' && word[strspn(word, PLAIN)] == '\0') {
        text_add(text, word);
        return;
    }
    text_add(text, "'");
    for (const char *c = word; *c != '\0'; c++) {
        text_add_bytes(text, *c == '\'' ? "'\\''" : c, *c == '\'' ? 4 : 1);
    }
    text_add(text, "'");
}

size_t utf8_length(const char *bytes, size_t available) {
    static const unsigned SMALLEST[] = {0, 0, 0x80, 0x800, 0x10000};
    const unsigned char *b = (const unsigned char *)bytes;
    if (b[0] < 0x80) {
        return 1;
    }
    const size_t length = (size_t)__builtin_clz(~((unsigned)b[0] << 24)); /* its leading ones */
    if (length < 2 || length > 4 || length > available) {
        return 0;
    }
    unsigned code = b[0] & (0xFFU >> (length + 1));
    for (size_t i = 1; i < length; i++) {
        if ((b[i] & 0xC0) != 0x80) {
            return 0;
        }
        code = code << 6 | (b[i] & 0x3FU);
    }
    const bool surrogate = code >= 0xD800 && code <= 0xDFFF;
    return code >= SMALLEST[length] && code <= 0x10FFFF && !surrogate ? length : 0;
}

static bool is_unprintable(const unsigned char *b, size_t length) {
    const bool control = (b[0] < 0x20 && b[0] != '\n' && b[0] != '\t') || b[0] == 0x7F;
    const bool high_control = length == 2 && b[0] == 0xC2 && b[1] < 0xA0;
    const bool not_a_character = length == 3 && b[0] == 0xEF && b[1] == 0xBF && b[2] >= 0xBE;
    return length == 0 || control || high_control || not_a_character;
}

void text_add_printable(Text *text, const char *bytes, size_t count) {
    size_t copied = 0;
    for (size_t i = 0; i < count;) {
        const size_t length = utf8_length(bytes + i, count - i);
        if (is_unprintable((const unsigned char *)bytes + i, length)) {
            text_add_bytes(text, bytes + copied, i - copied);
            text_printf(text, "\\x%02x", (unsigned char)bytes[i]);
            copied = ++i;
        } else {
            i += length;
        }
    }
    text_add_bytes(text, bytes + copied, count - copied);
}

const char *text_string(const Text *text) {
    return text->data != NULL ? text->data : "";
}

char *text_take(Text *text) {
    char *string = text->data != NULL ? text->data : copy_of("");
    *text = (Text){0};
    return string;
}

void text_free(Text *text) {
    free(text->data);
    *text = (Text){0};
}

char *copy_of(const char *string) {
    return duplicate(string, strlen(string) + 1, 1);
}

char *formatted(const char *format, ...) {
    Text text = {0};
    TEXT_ADD_ARGUMENTS(&text, format);
    return text_take(&text);
}

char *printable(const char *string) {
    Text text = {0};
    text_add_printable(&text, string, strlen(string));
    return text_take(&text);
}

void print_line(FILE *stream, const char *format, ...) {
    AUTO(text_free) Text line = {0};
    TEXT_ADD_ARGUMENTS(&line, format);
    AUTO_FREE char *clean = printable(text_string(&line));
    fprintf(stream, "%s\n", clean);
}

bool same_text(const char *a, const char *b) {
    return a != NULL && b != NULL && strcmp(a, b) == 0;
}

bool starts_with(const char *string, const char *start) {
    return strncmp(string, start, strlen(start)) == 0;
}

bool is_one_of(char c, const char *set) {
    return c != '\0' && strchr(set, c) != NULL;
}

bool ends_with(const char *string, const char *end) {
    const size_t length = strlen(string);
    return length >= strlen(end) && strcmp(string + length - strlen(end), end) == 0;
}

Phrase phrase(const char *format, ...) {
    AUTO(text_free) Text text = {0};
    TEXT_ADD_ARGUMENTS(&text, format);
    Phrase words = {""};
    strncpy(words.text, text.data, sizeof words.text - 1);
    return words;
}

/* Not by printf, which is twice as slow once a Fortran library has hooked into it. */
/* Through a copy, so that a message may quote the one that it replaces. */
void describe(Error *error, const char *format, ...) {
    AUTO(text_free) Text message = {0};
    TEXT_ADD_ARGUMENTS(&message, format);
    snprintf(error->text, sizeof error->text, "%s", message.data);
}

void describe_at_line(Error *error, const char *path, size_t line, const char *format, ...) {
    AUTO(text_free) Text cause = {0};
    TEXT_ADD_ARGUMENTS(&cause, format);
    describe(error, "%s:%zu: %s", path, line, text_string(&cause));
}

size_t line_number(const char *start, const char *at) {
    size_t line = 1;
    for (; (start = memchr(start, '\n', (size_t)(at - start))) != NULL; start++) {
        line++;
    }
    return line;
}
