/* The guess at how a text table is laid out: its separator, its names, and one line that is surely
 * a row. A wrong guess loses nothing, because every line must then be accounted for under it. */
#ifndef HARNESS_FORMATS_TABLE_LAYOUT_H
#define HARNESS_FORMATS_TABLE_LAYOUT_H

#include "harness/formats/table/captions.h"

typedef struct {
    char separator;
    size_t columns;
    bool wraps;   /* a row may go on over several lines */
    bool tecplot; /* the names follow VARIABLES = */
    Heading heading;
    Lines anchor; /* on the row that the guess rests on */
} TableLayout;

/* Ends a message about an ambiguous file. */
extern const char HEADER_ADVICE[];

/* Free the heading's names either way. */
bool table_layout(Lines top, const char *path, const TableHints *hints, TableLayout *layout,
                  Error *error);

#endif
