/* Numbers as programs and spreadsheets print them: 1.5, 1,5, 1.5D-03, 1.5-100, NaN and Infinity. */
#ifndef HARNESS_FORMATS_TABLE_NUMBERS_H
#define HARNESS_FORMATS_TABLE_NUMBERS_H

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    double value;  /* correctly rounded */
    char mark;     /* the decimal mark: '.', ',' or 0 */
    bool grouping; /* the mark could also be separating thousands, as in 1,234 */
} Reading;

/* False unless all of the text is one number. */
bool read_number(const char *text, size_t length, Reading *reading);

#endif
