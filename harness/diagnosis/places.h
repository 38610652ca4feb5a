/* Where the slowly converging error is. */
#ifndef HARNESS_DIAGNOSIS_PLACES_H
#define HARNESS_DIAGNOSIS_PLACES_H

#include "harness/data/numerics/zones.h"
#include "harness/diagnosis/study.h"

typedef struct {
    const Zone *zone;     /* the smallest outside of which the order returns, or NULL */
    double order_outside; /* infinite if there is next to no error there */
    bool is_slow_inside;  /* the order is low far from every boundary and seam too */
} Confinement;

Confinement confinement_of(const ErrorStudy *s, const Errors *errors);

/* Whether the main run's slow error is in a small part of the domain, as that of a term is not. */
bool is_concentrated(const ErrorStudy *s);

/* The main run's slow error on the boundary. */
typedef struct {
    double fraction;  /* its largest value there, over its largest anywhere */
    bool fades;       /* its mean size over the domain is under a third of its largest there */
    const Zone *zone; /* the first side that has all its large values there; NULL with no sides */
} SlowEnds;

SlowEnds slow_error_at_ends(const ErrorStudy *s);

#endif
