/* The lines that name a table's columns, in the forms that solvers write them. */
#ifndef HARNESS_FORMATS_TABLE_HEADING_H
#define HARNESS_FORMATS_TABLE_HEADING_H

#include "harness/formats/table/cells.h"

typedef struct {
    Words names;
    size_t first; /* the lines that it takes up; 0 if there is no heading */
    Lines last;
    char separator;
    bool marked;   /* its form says that these are names, so it cannot be a title */
    bool leftover; /* its line holds more than the names */
    /* What captions.c finds when it chooses one. */
    size_t known; /* its expected names, and far more if its form or the user marks it as names */
    bool joined;  /* its names are those of two lines, either of which could be the header */
    size_t rival; /* a line with the same names in another order */
} Heading;

/* The first row of data, whose columns a heading must name. */
typedef struct {
    Span line;
    const Cells *cells;
    size_t least; /* columns */
    size_t most;
    bool any_text; /* the user chose this line, so numbers may be names */
} FirstRow;

/* Reads the line that `at` is on. Its separator need not be that of the rows. */
bool heading_from_line(Lines at, const FirstRow *first_row, Heading *heading);

/* heading_list.c: reads a list that starts on that line and may take several: Tecplot's VARIABLES,
 * or a comment such as "# 2: mass" for each column. */
bool heading_from_list(Lines at, Heading *heading);

/* Whether each name is in brackets, as units often are. */
bool heading_is_bracketed(const Heading *heading);

/* Whether it has exactly these names, in any order. If so, order[i], unless NULL, is the place of
 * its name i among them. */
bool heading_has_names(const Heading *heading, const Words *names, size_t *order);

#endif
