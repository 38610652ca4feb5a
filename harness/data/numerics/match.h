/* Whether a field matches a reference, point by point:
 *
 *     |result − reference| ≤ atol + rtol |reference| + peak_rtol max|reference|
 *
 * Goldens, invariance and `machgate compare` all judge by this. */
#ifndef HARNESS_DATA_NUMERICS_MATCH_H
#define HARNESS_DATA_NUMERICS_MATCH_H

#include "harness/data/model/field.h"

typedef struct {
    double atol;
    double rtol;
    double peak_rtol;
} Tolerance;

typedef struct {
    bool matches;
    bool finite;   /* no NaN or infinity in either field */
    size_t misses; /* points outside the tolerance */
    size_t points; /* points compared */
    Spot worst;    /* the point furthest outside its allowance, or nearest to it */
    double result; /* the values there */
    double reference;
    double allowed; /* the difference allowed there */
} Match;

/* The fields have the same points. The peak is taken over all their parts. */
Match match_fields(Field result, Field reference, Tolerance tolerance);

/* The worst point and both its values, and for a reference near 0 the tolerance that would help. */
char *match_description(const Match *match, const char *place, Tolerance tolerance);

#endif
