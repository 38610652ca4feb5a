/* Points in space and time at which a run's trees are tried. */
#ifndef HARNESS_CASE_MANUFACTURED_SAMPLES_H
#define HARNESS_CASE_MANUFACTURED_SAMPLES_H

#include "harness/case/case.h"

/* x, y, z and t. */
enum { COORDINATES = VAR_T + 1 };

typedef struct {
    double at[COORDINATES];
} Event;

/* A box of space and time. It is flat along what the problem does not have. */
typedef struct {
    Event low;
    Event high;
    unsigned guessed; /* a bit for each coordinate whose range the case does not state */
} SampleRange;

typedef struct {
    size_t count;
    double *at[COORDINATES];
} Samples;

SampleRange sample_range_of(const Run *run);
Samples samples_create(Arena *arena, size_t count);
/* Its corners, the middles of its sides and its centre, and then points that fill it evenly. */
Samples samples_in(Arena *arena, const SampleRange *range);
Event sample_at(Samples samples, size_t index);

/* Of a tree with no parameter left. */
double *sample_values(Arena *arena, const Expression *tree, Samples samples);

/* Whether a tree is 0 but for rounding, at each sample where it is finite. */
bool vanishes_on(Forest *forest, const Expression *tree, Samples samples);

/* "x = 0.5, t = 1", along the problem's own axes. */
Place event_place(const Case *c, Event event);

#endif
