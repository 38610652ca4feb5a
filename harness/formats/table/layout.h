/* The guess at how a text table is laid out: its separator, its names, and one line that is surely
 * a row. A wrong guess loses nothing, because every line must then be accounted for under it. */
#ifndef HARNESS_FORMATS_TABLE_LAYOUT_H
#define HARNESS_FORMATS_TABLE_LAYOUT_H

#include "harness/formats/table/heading.h"
#include "harness/formats/table/table.h"

typedef struct {
    char separator;
    size_t columns;
    bool wraps;   /* a row may go on over several lines */
    bool tecplot; /* the names follow VARIABLES = */
    Heading heading;
    Lines anchor; /* on the row that the guess rests on */
} TableLayout;

/* Free the heading's names either way. */
bool table_layout(Lines top, const char *path, const TableHints *hints, TableLayout *layout,
                  Error *error);

/* captions.c */

/* A line of text, which may turn out to be the heading. */
typedef struct {
    Lines at;
    Span numbers_above; /* the last line of numbers alone */
    bool adjoins;       /* nothing but blank lines and rules parts it from the one before */
} Caption;

enum { CAPTION_REACH = 64 };

typedef struct {
    const TableHints *hints;
    Caption recent[CAPTION_REACH]; /* the nearest first */
    size_t count;
    Heading list; /* the last list of names; its owner frees them */
    bool tecplot; /* that list follows VARIABLES = */
} Captions;

void captions_add(Captions *captions, Caption caption);

/* Takes a list of names that starts on this line, and moves to its end. */
bool captions_take_list(Captions *captions, Lines *at);

/* How many of the names that the user expects are among these, in any letter case. */
size_t count_expected(const Captions *captions, const Words *names);

/* The best heading for a row with that separator, or one whose `first` is 0. The caller frees its
 * names. */
Heading captions_choose(const Captions *captions, const FirstRow *first_row, char separator);

/* The nearest lines together, if they have that many names: those of a record that wraps. */
Heading captions_gather(const Captions *captions, size_t columns);

#endif
