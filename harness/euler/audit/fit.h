/* Explains a residual by one term of its equation that has a wrong factor. */
#ifndef HARNESS_EULER_AUDIT_FIT_H
#define HARNESS_EULER_AUDIT_FIT_H

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    const char *name;
    const char *if_missing; /* what a factor of 0 means, if that has better words */
    bool may_be_all; /* it can be the whole equation, and then "explains" any residual by a 0 */
    double *values;
} Term;

typedef struct {
    const Term *term; /* NULL if none explains it */
    double factor;
    bool rivalled; /* another term does too */
} Fit;

/* Finds the term for which  miss = (factor − 1) term  at the chosen points, to within `noise` at
 * each. Of several that fit as well, it takes the first. */
Fit fit_term(const double *miss, const bool *chosen, size_t count, double noise, const Term *terms,
             size_t term_count);

#endif
