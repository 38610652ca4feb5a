/* A user's regular expression, by PCRE2, that is looked for in lines of text. */
#ifndef HARNESS_FORMATS_TEXT_PATTERN_H
#define HARNESS_FORMATS_TEXT_PATTERN_H

#include "harness/base/text.h"

#define PCRE2_CODE_UNIT_WIDTH 8
#include <pcre2.h>

/* Steps of one match: enough for any honest pattern, and a few milliseconds of a runaway one. */
enum { MATCH_LIMIT = 1000000 };

/* NULL on failure. The error has no file name. */
pcre2_code *pattern_compile(const char *source, Error *error);

typedef struct TextPattern TextPattern;

/* It must compile, and must not match an empty line, since it would then say nothing of a log. */
bool text_pattern_check(const char *source, Error *error);

/* For a source that text_pattern_check accepts. */
TextPattern *text_pattern_create(const char *source);
void text_pattern_destroy(TextPattern *pattern);

typedef enum { TEXT_ABSENT, TEXT_FOUND, TEXT_TAKES_TOO_LONG } TextSearch;

TextSearch text_pattern_find(TextPattern *pattern, const char *text, size_t length);

#endif
