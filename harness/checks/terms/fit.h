/* Fitting the responses to the limit of a trial's error: which suspects it takes, and by how much.
 */
#ifndef HARNESS_CHECKS_TERMS_FIT_H
#define HARNESS_CHECKS_TERMS_FIT_H

#include "harness/checks/terms/study.h"

/* Each array has an entry for each moment. */
typedef struct {
    const Study *study;
    const Trial *trial;
    /* What the coarse and linear responses may miss of the error that is left in the trial. */
    double *slack;
    double *weights;
    /* These two are weighted. The target is what the solver's excesses make of the responses. */
    double *target;
    double **columns; /* for each suspect, its response, or NULL */
} Fit;

Fit fit_of(const Study *study, const Trial *trial);
/* The same fit with other weights, which it keeps. */
Fit fit_with_weights(Arena *arena, Fit fit, double *weights);

/* A response with less than this fraction that the others lack cannot be told from them. A second
 * problem is posed for terms that are all but alike, so less must do there. */
static inline double least_new(const Fit *fit) {
    return second_problem(fit->study) != NULL ? 0.002 : 0.01;
}

/* Adds what a response may be off by in each moment, if it is off by this fraction as a whole. Such
 * an error spreads from the large moments of a field to its small ones, and a little to the other
 * fields. */
void add_slack(const Basis *basis, const double *moments, double fraction, double *slack);

typedef struct {
    double excess;
    double noise;       /* the part of the uncertainty that does not grow with the excess itself */
    double uncertainty; /* infinite if the other accused suspects can stand in for this one */
    bool lacks_digits;  /* most of the noise is the result's rounding */
} Estimate;

#define UNKNOWN_ESTIMATE ((Estimate){.noise = INFINITY, .uncertainty = INFINITY})

/* Of one suspect, from the part of its column that the other free suspects lack. */
Estimate estimate_along(const Fit *fit, const double *own, size_t suspect);
/* Of one suspect, while those that are accused are free too and all others are right. */
Estimate estimate_of(const Fit *fit, const Accusation *accused, size_t suspect);
/* What an accusation makes of one term. */
Estimate implied_for_term(const Fit *fit, const Accusation *accused, size_t term);

static inline bool is_significant(Estimate estimate) {
    return fabs(estimate.excess) > 2.0 * estimate.noise;
}

static inline double furthest_off(Estimate estimate) {
    return fabs(estimate.excess) + estimate.uncertainty;
}

/* What an accusation leaves of the target. */
typedef struct {
    double squares;
    double share;  /* the length of what it has beyond twice the noise, over that of the target */
    bool is_noise; /* no moment of it is beyond what the limit and the responses may be off by */
} Remainder;

/* Also sets the excesses to those that fit best. */
Remainder fit_accusation(const Fit *fit, Accusation *accused);

/* The responses are only nearly right, so a fit corrects the excesses that were tried by too much
 * or too little. This sets them from the secant through an earlier trial, which makes up for that.
 */
void fit_by_secant(const Fit *fit, const Trial *earlier, Accusation *accused);

/* search.c: the fewest suspects that fit, each of them significant. There may be none. */
Accusation search_suspects(const Fit *fit);

enum { MOST_RIVALS = 6 };

/* Accusations that differ in one suspect, and that the data cannot tell apart. */
typedef struct {
    size_t count;
    Accusation items[MOST_RIVALS]; /* the likeliest first */
} Rivals;

Rivals rivals_of(const Fit *fit, const Accusation *accused);

#endif
