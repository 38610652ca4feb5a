/* The steps of a series in the order of their times. A file may list them in any order. */
#ifndef HARNESS_FORMATS_TIMELINE_H
#define HARNESS_FORMATS_TIMELINE_H

#include "harness/formats/format.h"

typedef struct {
    double *times; /* rising. Steps at one time stay in the file's order. */
    size_t *steps; /* for each of those, its place in the file's list */
    size_t count;
} Timeline;

Timeline timeline_of(const double *times, size_t count);
void timeline_free(Timeline *timeline);

/* For a series with one state at each time. Fails if a time is not finite, or is there twice: one
 * of the two states would never be judged. */
bool timeline_require_distinct(const Timeline *timeline, const char *path, Error *error);

/* Gives the file its times, and finds the part of the timeline that is at the time that it asks
 * for. That part shares the timeline's memory. If there are no steps, it is empty. */
bool timeline_choose(const Timeline *timeline, DataFile *file, Timeline *chosen, Error *error);

#endif
