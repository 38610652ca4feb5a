/* A line of a log, prepared once for all the patterns that are tried on it. */
#ifndef HARNESS_FORMATS_LOG_LINE_H
#define HARNESS_FORMATS_LOG_LINE_H

#include "harness/base/text.h"

/* A part of a line that stands where a number should. */
typedef struct {
    const char *text;
    size_t length;
    bool inferred; /* the pattern as it is written does not match there */
} Excerpt;

typedef struct {
    Excerpt *items; /* from left to right */
    size_t count;
} Excerpts;

/* Starts as {0}. Fill `raw`, and then call log_line_prepare. */
typedef struct {
    Text raw;
    Text plain;        /* if it has a terminal's escapes: the line without them */
    const Text *shown; /* one of those two: the line as a terminal would show it */
    bool is_banner;    /* its stars are an ornament */
    Excerpts broken;   /* each NaN, infinity and run of stars */
    Text repaired[2];  /* if there are any: the line with 111, or with 1.1, in their places */
} LogLine;

void log_line_prepare(LogLine *line);
void log_line_free(LogLine *line);

/* Whether a text is NaN, infinity, or the stars of a Fortran format that overflowed. */
bool is_broken_number(const char *text, size_t length);

#endif
