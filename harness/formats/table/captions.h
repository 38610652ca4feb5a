/* The lines of text above a table's rows, and the choice of its heading among them. */
#ifndef HARNESS_FORMATS_TABLE_CAPTIONS_H
#define HARNESS_FORMATS_TABLE_CAPTIONS_H

#include "harness/formats/table/heading.h"

/* What the user said of a table. */
typedef struct {
    const Words *expected; /* names that help to tell the header from other text; may be NULL */
    size_t header;         /* the line of the names, or 0 for a guess */
    bool no_header;
} TableHints;

/* A line of text, which may turn out to be the heading. */
typedef struct {
    Lines at;
    Span numbers_above; /* the last line of numbers alone */
    bool adjoins;       /* nothing but blank lines and rules parts it from the one before */
} Caption;

enum { CAPTION_REACH = 64 };

typedef struct {
    const TableHints *hints;
    Caption recent[CAPTION_REACH];
    size_t count;
    Heading list; /* the last list of names; its owner frees them */
    bool tecplot; /* that list follows VARIABLES = */
} Captions;

void captions_add(Captions *captions, Caption caption);

/* Takes a list of names that starts on this line, and moves to its end. */
bool captions_take_list(Captions *captions, Lines *at);

size_t count_expected(const Captions *captions, const Heading *heading);

/* The best heading for a row with that separator, or one whose `first` is 0. The caller frees its
 * names. */
Heading captions_choose(const Captions *captions, const FirstRow *first_row, char separator);

/* The nearest lines together, if they have that many names: those of a record that wraps. */
Heading captions_gather(const Captions *captions, size_t columns);

#endif
