/* An equation's miss at every place, beside the terms that may be to blame for it. */
#ifndef HARNESS_EULER_AUDIT_TERMS_H
#define HARNESS_EULER_AUDIT_TERMS_H

#include "harness/euler/audit/equations.h"

typedef struct {
    const char *name;
    const char *if_missing; /* what a factor of 0 means, if that has better words */
    bool may_be_all; /* it can be the whole equation, and then "explains" any residual by a 0 */
    double *values;
} Term;

enum { MOST_TERMS = 16 };

/* Over the cells, or over the faces of each axis one after the other. A miss is signed as a term
 * is: a solver that took a term twice would miss by that term. */
typedef struct {
    const Grid *grid;
    bool on_faces;
    size_t count;
    double *miss;
    bool *bad;    /* the places that miss too much, once a diagnosis has marked them */
    bool *judged; /* and those that could have */
    Term terms[MOST_TERMS];
    size_t term_count;
} Breakdown;

/* With no terms, and no miss yet. */
Breakdown breakdown_begin(Arena *arena, const Grid *grid, bool on_faces);

Breakdown pressure_terms(Arena *arena, const Equations *e, const double *solvers_pressure);
Breakdown mass_terms(Arena *arena, const Equations *e);
Breakdown momentum_terms(Arena *arena, const Equations *e);

typedef struct {
    const Term *term; /* NULL if none explains it */
    double factor;
    bool rivalled; /* another term does too */
} Fit;

/* fit.c: finds the term for which  miss = (factor − 1) term  at the chosen points, to within
 * `noise` at each. Of several that fit as well, it takes the first. */
Fit fit_term(const Breakdown *b, const bool *chosen, double noise);

typedef struct {
    Place words;    /* "beside the wall at low y", "everywhere", or how many they are */
    bool narrow;    /* they share something */
    double support; /* roughly, how many places bear it out */
} Shared;

/* places.c: what the bad places have in common. */
Shared places_shared(const Breakdown *b);

#endif
