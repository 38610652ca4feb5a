/* The steps of a series that has one state for each time, listed in any order. */
#ifndef HARNESS_FORMATS_TIMELINE_H
#define HARNESS_FORMATS_TIMELINE_H

#include "harness/formats/format.h"

typedef struct {
    const double *times; /* rising */
    const size_t *steps; /* for each of those, its place in the series */
    size_t count;
} Timeline;

/* Fails if a time is not finite, or is there twice: one of the two states would never be judged. */
bool timeline_make(Arena *arena, const char *path, const double *times, size_t count,
                   Timeline *timeline, Error *error);

/* Gives the file its times, and finds the step that it asks for. */
bool timeline_choose(const Timeline *timeline, DataFile *file, size_t *step, Error *error);

#endif
