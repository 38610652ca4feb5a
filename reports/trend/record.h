/* The record of `run --record`: a line of JSON for each run. docs/trends.md describes it. */
#ifndef REPORTS_TREND_RECORD_H
#define REPORTS_TREND_RECORD_H

#include "reports/results/results.h"

/* The newest. A line is of format 1 unless it needs this one. */
enum { RECORD_FORMAT = 2 };

/* The length of the mark that an editor may have put at the start of a file: 3 or 0. */
static inline size_t byte_order_mark(const char *line) {
    return starts_with(line, "\xEF\xBB\xBF") ? 3 : 0;
}

/* A value that stood from one commit to another, which are places in the record's list. */
typedef struct {
    size_t first;
    size_t last;
    double value;
    double min; /* NaN for no bound */
    double max;
} Sample;

/* The values of one measurement, or the times of one case, over the commits. */
typedef struct Track {
    char *name; /* a measurement's id, or for seconds a case's name */
    Sample *samples;
    size_t count;
    struct Track *follower; /* the one that came next in the last line that had this one */
    char *what; /* the measurement in words, as the last line with any has them; or NULL */
    bool expected_to_fail; /* its check has "expect_failure", in the last line that has it */
} Track;

typedef struct {
    Track **items; /* in the order of their first lines */
    size_t count;
    NameIndex index;
} Tracks;

typedef struct {
    Words commits;
    Words times; /* one for each commit */
    Tracks values;
    Tracks seconds;
    Words warnings; /* of lines that could not be read */
} Record;

/* Makes the file if it is absent. Fails unless it is a record that this release can add to. */
bool record_prepare(const char *path, Error *error);
/* Adds a line with the cases that the record does not yet have from their runs. */
bool record_append(const char *path, const cJSON *results, Error *error);
/* record_values.c: adds the measurements of these cases to a line, and raises its format if need
 * be. */
void record_add_values(cJSON *line, const cJSON *const *entries, size_t count);

/* Reads the whole lines among the last so many bytes, into {0}. Free it either way. */
bool record_read(const char *path, size_t most_bytes, Record *record, Error *error);
void record_free(Record *record);

Track *track_named(const Tracks *tracks, const char *name); /* or NULL */

#endif
