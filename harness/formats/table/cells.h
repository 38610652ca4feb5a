/* The lines of a text table, and the cells of a line. */
#ifndef HARNESS_FORMATS_TABLE_CELLS_H
#define HARNESS_FORMATS_TABLE_CELLS_H

#include "harness/base/words.h"

#include <string.h>

typedef struct {
    const char *start;
    size_t length;
} Span;

static inline Span span_of(const char *string) {
    return (Span){string, strlen(string)};
}

Span trimmed(Span span);
Span span_from(Span span, size_t offset);
bool same_span(Span a, Span b);
bool span_has(Span span, char c);
char *span_copy(Span span);

/* As strchr, but a set that is written out becomes a few comparisons. */
static inline bool set_has(const char *set, char c) {
    bool found = c == '\0';
    const size_t count = strlen(set);
#pragma GCC unroll 16
    for (size_t i = 0; i < count; i++) {
        found |= set[i] == c;
    }
    return found;
}

/* The count of the characters at its start that are in the set. */
static inline size_t count_leading(Span span, const char *set) {
    size_t count = 0;
    while (count < span.length && set_has(set, span.start[count])) {
        count++;
    }
    return count;
}

/* Its start, before any of these characters. */
static inline Span span_until(Span span, const char *stops) {
    size_t length = 0;
    while (length < span.length && !set_has(stops, span.start[length])) {
        length++;
    }
    return (Span){span.start, length};
}

/* How much of a span a message shows, for "%.*s". */
int shown_length(Span span);

/* The length of the bracket that a span starts with, to its closing one, or 0. */
size_t bracket_length(Span span);

/* Walks a text line by line. A line ends in LF, CRLF or CR. */
typedef struct {
    const char *next;
    const char *end;
    size_t number;
    Span line;
} Lines;

Lines lines_of(const Text *text); /* before its first line */
bool lines_advance(Lines *lines);

/* The same, for a caller that has found where the next line stops. */
static inline void lines_advance_to(Lines *lines, const char *stop) {
    lines->line = (Span){lines->next, (size_t)(stop - lines->next)};
    lines->next = stop + (stop[0] == '\r' && stop[1] == '\n' ? 2 : 1);
    lines->number++;
}

typedef enum {
    CELL_NUMBER,
    CELL_MISSING, /* empty, NA or N/A */
    CELL_LOST,    /* a number that its writer could not show: ***** or #NUM! */
    CELL_TEXT
} CellKind;

CellKind cell_kind(Span text);

/* Whether a line starts with a value, or with what is left of one. */
bool starts_like_a_row(Span line);

typedef struct {
    Span text;     /* without quotes and padding */
    char quote;    /* that it had, or 0 */
    size_t item;   /* the line's items from 0, where all of a bracket is one */
    size_t vector; /* the line's innermost brackets from 1, or 0 outside them */
} Cell;

/* Starts as {0}. Its owner frees `at`. */
typedef struct {
    Cell *at;
    size_t room;   /* in `at` */
    size_t count;  /* with the empty ones at the end */
    size_t filled; /* without them */
} Cells;

/* The length of the quoted text that a span starts with, or 0. A doubled quote closes nothing. */
size_t quoted_length(Span span);
/* A copy of what stood between two quotes, in which a doubled quote stands for one. */
char *unquoted_copy(Span text, char quote);
void add_unquoted(Text *copy, Span text, char quote);

/* In order of preference. ' ' means any run of spaces and tabs. */
extern const char SEPARATORS[];

/* Those that a line may have: one that starts with a bar is a row of a box. */
const char *separators_for(Span line);

bool has_separator(Span line, char separator);

/* Each number of a vector in brackets is a cell, and so is each of Fortran's 3*0.5. It stops at
 * one cell more than MAX_COLUMNS. */
void split_row(Span line, char separator, Cells *cells);

static inline bool cells_fit(const Cells *cells, size_t columns) {
    return cells->filled <= columns && columns <= cells->count;
}

/* How many cells are of each kind, up to the last that is filled. */
typedef struct {
    size_t numbers; /* lost ones too */
    size_t missing;
    size_t texts;
} Census;

Census cells_census(const Cells *cells);

#endif
