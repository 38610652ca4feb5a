/* What can be read from errors that are already there. */
#ifndef HARNESS_DIAGNOSIS_SIGNS_H
#define HARNESS_DIAGNOSIS_SIGNS_H

#include "harness/data/numerics/zones.h"
#include "harness/diagnosis/study.h"

/* places.c */

typedef struct {
    const Zone *zone;     /* the smallest outside of which the order returns, or NULL */
    double order_outside; /* infinite if there is next to no error there */
    bool is_slow_inside;  /* the order is low far from every boundary and seam too */
} Confinement;

Confinement confinement_of(const Study *s, const Errors *errors);

/* The main run's slow error on the boundary. */
typedef struct {
    double fraction;  /* its largest value there, over its largest anywhere */
    bool fades;       /* its mean size over the domain is under a third of its largest there */
    const Zone *zone; /* the first side that has all its large values there; NULL with no sides */
} SlowEnds;

SlowEnds slow_error_at_ends(const Study *s);

/* signs.c */

/* How much of an error is that of a result from another time: error ≈ shift·∂(reference)/∂t. */
typedef struct {
    double shift;
    double explained; /* the fraction of the error's square; 0 for a steady reference */
    bool is_steady;
} TimeShift;

TimeShift time_shift_in(const Study *s, const Run *run, Field error, double time);

typedef struct {
    bool are_floats; /* every value of the result is a number of single precision */
    double noise; /* from point to point, as a fraction of the field's size; 0 if not of floats */
} Graininess;

Graininess graininess_of(const Study *s);

#endif
