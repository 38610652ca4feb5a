/* An equation's miss at every place, beside the terms that may be to blame for it. */
#ifndef HARNESS_EULER_AUDIT_TERMS_H
#define HARNESS_EULER_AUDIT_TERMS_H

#include "harness/euler/audit/equations.h"
#include "harness/euler/audit/fit.h"

enum { MOST_TERMS = 16 };

/* Over the cells, or over the faces of each axis one after the other. A miss is signed as a term
 * is: a solver that took a term twice would miss by that term. */
typedef struct {
    bool on_faces;
    size_t count;
    double *miss;
    Term terms[MOST_TERMS];
    size_t term_count;
} Breakdown;

/* With no terms, and no miss yet. */
Breakdown breakdown_begin(Arena *arena, const Grid *grid, bool on_faces);

Breakdown pressure_terms(Arena *arena, const Equations *e, const double *solvers_pressure);
Breakdown mass_terms(Arena *arena, const Equations *e);
Breakdown momentum_terms(Arena *arena, const Equations *e);

#endif
