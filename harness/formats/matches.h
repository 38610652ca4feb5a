/* Opens what a name with * stands for: one file, one of a series in time, or the pieces of a
 * result.
 */
#ifndef HARNESS_FORMATS_MATCHES_H
#define HARNESS_FORMATS_MATCHES_H

#include "harness/data/model/dataset.h"
#include "harness/formats/format.h"

typedef struct {
    const char *folder;
    const char *name;         /* from that folder */
    bool pieces;              /* several files at one time are parts of one result */
    bool only_shows;          /* nothing is judged, so one time may have fewer files than another */
    const char *positions[3]; /* the names of x, y and z in files with no mesh; each may be NULL */
    cJSON *known_times;       /* keeps each file's times for the next call; or NULL */
    Notes *notes;             /* or NULL */
} Matches;

/* `file` says what is asked for, and its path is the one that messages have for all the matches. */
bool matches_open(const Matches *matches, DataFile *file, Error *error);

/* The paths that match a name in a folder, where only * is special. */
Words matching_paths(const char *folder, const char *name);

/* same_time.c: the files that a series has for one time. */

/* A restart may write again what the run before it wrote last. If every piece is there equally
 * often, this keeps the last of each. It adds the pieces to `blocks`. */
bool drop_rewritten(const Matches *matches, const DataFile *request, Words *paths,
                    BlockPlaces *blocks, Error *error);
/* How many would be left, at a time that is not read. */
bool count_places(const Matches *matches, const DataFile *request, const Words *paths,
                  BlockPlaces *blocks, size_t *count, Error *error);

#endif
