/* What each part of the equations does to the sources of one run, and which solves it takes to see
 * how the solver responds to it. This is worked out from the formulas alone. */
#ifndef HARNESS_CHECKS_TERMS_SUSPECTS_H
#define HARNESS_CHECKS_TERMS_SUSPECTS_H

#include "harness/case/manufactured/samples.h"
#include "harness/case/manufactured/terms.h"
#include "harness/drivers/changes.h"

/* A part's *excess* is its factor less 1, on a scale on which the sources are linear in it. */
typedef struct {
    const Part *part;
    bool is_absent; /* the run's parameters leave this term out of the equations */
    double size;    /* of the change in the sources for an excess of 1; 0 if there is none */
    double weight;  /* that, as a fraction of the largest term of the same equation */
    double power;   /* the sources go as the factor to this power: −1 for a divisor */
    double *shares; /* for each term, its excess when this part's is 1 */
    bool reshapes;  /* it changes a term's shape too, so the shares do not tell all */
    size_t twin;    /* of a term: the first one of which it is a multiple, which may be itself */
    double ratio;   /* and that multiple */
    /* The solve that shows its response, and its excess in that. NULL for a part that changes no
     * source, and for a term that is a multiple of an earlier one. */
    const Changes *solve;
    double step;
} Suspect;

typedef struct Suspects {
    const Terms *terms;
    Suspect *items;  /* one for each part */
    Changes *solves; /* of all that have one. Those of the terms come first. */
    size_t term_solves;
    size_t solve_count;
    bool *has_source; /* for each equation: false if "exact" solves it with no source */
} Suspects;

/* They are worked out once for each run, and last as long as the case. */
const Suspects *suspects_of(const Run *run);

/* The same, but a term that is a multiple of another has a solve of its own, since a second problem
 * may tell the two apart. */
const Suspects *without_twins(Arena *arena, const Suspects *given);

/* The box of space and time in which formulas are tried. */
SampleRange likely_range(const Run *run);
/* As sample_values, with 0 where the tree is not finite. A source may be 0/0 on the boundary. */
double *finite_values(Arena *arena, const Expression *tree, Samples samples);

bool has_time_derivative(const Terms *terms, size_t term);

/* Whether two suspects change just the same terms, as a conductivity and a Prandtl number do. */
bool touch_same_terms(const Suspects *suspects, const Suspect *a, const Suspect *b);

/* NaN if no factor gives that excess. */
double factor_for(const Suspect *suspect, double excess);
double excess_of(const Suspect *suspect, double factor);

#endif
