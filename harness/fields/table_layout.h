/* How a text table is laid out: its separator, its header, and where its rows begin. */
#ifndef HARNESS_FIELDS_TABLE_LAYOUT_H
#define HARNESS_FIELDS_TABLE_LAYOUT_H

#include "reports/base/words.h"

typedef struct {
    const char *start;
    size_t length;
} Span;

/* Walks a text line by line. A line ends in LF, CRLF or CR. */
typedef struct {
    const char *next;
    const char *end;
    size_t number;
    Span line;
} Lines;

bool lines_advance(Lines *lines);
bool is_comment(Span line);

/* Splits a line into at most MAX_COLUMNS + 1 cells, without their quotes and padding, and leaves
 * off empty cells at the end. The separator ' ' means any run of spaces and tabs. */
size_t split_line(Span line, char separator, Span *cells);

typedef struct {
    char separator;
    size_t columns;
    Words names;  /* empty when there is no header */
    Lines header; /* at its line */
    Lines rows;   /* advancing this gives the first row */
} TableLayout;

/* Of several lines that could be the header, the one with most of the `expected` names is taken. */
bool table_layout(const Text *content, const char *name, const Words *expected, TableLayout *layout,
                  Error *error);

#endif
