/* A user's regular expression, by PCRE2, that is looked for in text. */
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

/* It must compile, and must not match an empty line, since it would then say nothing. One for a
 * log is matched `within_a_line`, and so must have no line break. */
bool text_pattern_check(const char *source, bool within_a_line, Error *error);

/* For a source that text_pattern_check accepts. ^ and $ match at the ends of each line. */
TextPattern *text_pattern_create(const char *source);
void text_pattern_destroy(TextPattern *pattern);

typedef enum { TEXT_ABSENT, TEXT_FOUND, TEXT_TAKES_TOO_LONG } TextSearch;

TextSearch text_pattern_find(TextPattern *pattern, const char *text, size_t length);
/* After TEXT_FOUND: how far into the text the match starts. */
size_t text_pattern_start(const TextPattern *pattern);

#endif
