/* One line of a record, taken apart. Nearly all of a line is its measurements, so those are scanned
 * in place, and cJSON reads only the other members. */
#ifndef REPORTS_TREND_RECORD_LINE_H
#define REPORTS_TREND_RECORD_LINE_H

#include "harness/base/json.h"

/* The strings are within the line. From a row, its id is CHECK/RUN/NAME. Else `check` is NULL, and
 * `name` is the whole id. */
typedef struct {
    const char *check;
    const char *run;
    const char *name;
    double numbers[4]; /* the value, min and max, and the place of its words or NaN */
    const char *what;  /* NULL in a line that has no words */
} RecordedValue;

typedef struct {
    cJSON *members; /* all but the measurements */
    RecordedValue *values;
    size_t count;
} RecordLine;

/* Writes into the bytes, which must end in a zero. False unless they are one whole object, but the
 * line has the members that came before the damage. Free it either way. */
bool record_line_parse(char *bytes, size_t length, RecordLine *line);
void record_line_free(RecordLine *line);

/* The id, which lasts until `room` is used again. */
const char *recorded_id(const RecordedValue *value, Text *room);

#endif
