/* Passes over the lines of a log that none of some patterns can match, which are most of them. */
#ifndef HARNESS_FORMATS_LINE_FILTER_H
#define HARNESS_FORMATS_LINE_FILTER_H

#include "harness/base/text.h"

typedef struct {
    char *text;
    const char *next; /* where it is in the block, or NULL before it is looked for */
} Keyword;

/* Starts as {0}, which passes over nothing. */
typedef struct {
    Keyword *keywords;
    size_t count;
    bool wants_every_line; /* a pattern has no keyword */
    Text block;
    const char *end; /* of what can be searched in the block */
} LineFilter;

void line_filter_add(LineFilter *filter, const char *pattern);
void line_filter_free(LineFilter *filter);

/* Takes the next bytes of the log. */
void line_filter_load(LineFilter *filter, const char *bytes, size_t count);

/* From the start of a line in those bytes, gives the start of the first line that must be looked
 * at, and adds those before it to `lines`. It passes over at most `reach` bytes. */
size_t line_filter_skip(LineFilter *filter, size_t start, size_t reach, size_t *lines);

#endif
