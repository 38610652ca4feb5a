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

/* What matching needs beside the pattern. Several patterns may share one. */
typedef struct {
    pcre2_match_data *match;
    pcre2_match_context *context;
    size_t uses;
    bool cannot_compile; /* this system allows no machine code */
} Matcher;

Matcher matcher_create(uint32_t groups); /* the whole match counts as one */
void matcher_free(Matcher *matcher);

/* As pcre2_match. Once the matcher has had much to do, it turns patterns into machine code. */
int matcher_run(Matcher *matcher, pcre2_code *code, const char *text, size_t length, size_t from);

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
