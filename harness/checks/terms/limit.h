/* What the moments of a sweep's errors tend to as h goes to 0, by Richardson's extrapolation. For a
 * right solver that is 0. */
#ifndef HARNESS_CHECKS_TERMS_LIMIT_H
#define HARNESS_CHECKS_TERMS_LIMIT_H

#include "harness/checks/terms/moments.h"

/* Among hundreds of moments, a few are somewhat beyond their reach, but none by this factor. */
#define BEYOND_REACH 3.0

/* Each array has an entry for each moment. */
typedef struct {
    double *value;
    double *noise; /* how far that may be off, if the solver has the order that it seems to have */
    /* How much further it would move if what is left were of first order. Without this, a bug of
     * first order would pass for a small error that stays. */
    double *drift;
    double *reach;          /* the size of that, with the noise as its least */
    double *rounding;       /* the part of the noise that comes from the result's digits */
    double *orders;         /* for each block, that with which its results settle; NaN if unknown */
    const Block *unsettled; /* one whose results come no closer to each other, or NULL */
} Limit;

/* `errors` has an entry for each run of the sweep. With one run, the limit is that run's error. */
Limit limit_of(Arena *arena, const Basis *basis, const Refinement *sweep,
               const ErrorMoments *errors, size_t count);

/* Whether every moment may be 0. */
bool is_zero_limit(const Basis *basis, const Limit *limit);

#endif
