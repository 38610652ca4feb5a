/* Growing strings, numbers as text, and the error convention. */
#ifndef HARNESS_BASE_TEXT_H
#define HARNESS_BASE_TEXT_H

#include "harness/base/memory.h"

#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdio.h>

#define PRINTF_LIKE(at) __attribute__((format(printf, at, (at) + 1)))

/* Starts as {0}. Once anything is added, data ends in a NUL that length does not count. */
typedef struct {
    char *data;
    size_t length;
    size_t capacity;
} Text;

void text_add(Text *text, const char *string);
void text_add_bytes(Text *text, const void *bytes, size_t count);
void text_printf(Text *text, const char *format, ...) PRINTF_LIKE(2);
void text_vprintf(Text *text, const char *format, va_list arguments)
    __attribute__((format(printf, 2, 0)));

/* In a function whose parameters end in `format, ...`: adds the formatted message to a text. */
#define TEXT_ADD_ARGUMENTS(text, format)                                                           \
    do {                                                                                           \
        va_list arguments;                                                                         \
        va_start(arguments, format);                                                               \
        text_vprintf((text), (format), arguments);                                                 \
        va_end(arguments);                                                                         \
    } while (0)

/* Adds a separator first, unless the text is empty. */
void text_join(Text *text, const char *separator, const char *string);

/* Adds a word so that a POSIX shell reads it back as that one word. */
void text_add_shell_word(Text *text, const char *word);

/* Adds any bytes as valid UTF-8. Invalid bytes, and control characters other than tab and line
 * feed, become \xNN, so the result is safe in XML and on a terminal. */
void text_add_printable(Text *text, const char *bytes, size_t count);

const char *text_string(const Text *text); /* never NULL */
char *text_take(Text *text);               /* the caller frees it; the text is empty again */
void text_free(Text *text);

/* These return a new string, which the caller frees. */
char *copy_of(const char *string);
char *formatted(const char *format, ...) PRINTF_LIKE(1);
char *printable(const char *string);

/* Prints a line that may hold anything, with control characters made visible. */
void print_line(FILE *stream, const char *format, ...) PRINTF_LIKE(2);

bool same_text(const char *a, const char *b); /* false if either is NULL */
bool starts_with(const char *string, const char *start);
bool ends_with(const char *string, const char *end);
bool is_one_of(char c, const char *set); /* false for '\0' */

static inline const char *plural(size_t count) {
    return count == 1 ? "" : "s";
}

/* The length of the valid UTF-8 character at `bytes`, or 0. */
size_t utf8_length(const char *bytes, size_t available);

/* A few words or a number, as a value that needs no freeing. What does not fit is cut off. */
typedef struct {
    char text[40];
} Phrase;
typedef Phrase Numeral;

Phrase phrase(const char *format, ...) PRINTF_LIKE(1);

/* The shortest text that reads back as the same double. Whole numbers have no point or exponent. */
Numeral exact_numeral(double value);
Numeral numeral(double value, int digits);

/* A function that can fail takes an Error last, and returns `fail(...)`, which is false. */
typedef struct {
    char text[4096];
} Error;

/* To pass where the cause of a failure is of no use. */
#define IGNORED_ERROR (&(Error){""})

void describe(Error *error, const char *format, ...) PRINTF_LIKE(2);
#define fail(error, ...) (describe((error), __VA_ARGS__), false)

/* The same, with "PATH:LINE: " before the message. */
void describe_at_line(Error *error, const char *path, size_t line, const char *format, ...)
    PRINTF_LIKE(4);
#define fail_at_line(...) (describe_at_line(__VA_ARGS__), false)

/* The line, from 1, that `at` is on in a text that begins at `start`. */
size_t line_number(const char *start, const char *at);

#endif
