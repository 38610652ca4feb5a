/* Where the slowly converging error is. */
#ifndef HARNESS_DIAGNOSIS_PLACES_H
#define HARNESS_DIAGNOSIS_PLACES_H

#include "harness/data/numerics/zones.h"
#include "harness/diagnosis/study.h"

typedef struct {
    const Zone *zone;     /* the smallest outside of which the order returns, or NULL */
    double order_outside; /* infinite if there is next to no error there */
    double reach[3];      /* of the zone, along each axis */
    bool leaves_out_ends; /* that order is without the ends too, though they are not blamed */
    bool is_slow_inside;  /* the order is low far from every boundary and seam too */
} Confinement;

/* It gives no zone at the ends of the domain that the main run or another field speaks against. */
Confinement confinement_of(const ErrorStudy *s, const Errors *errors);

/* Whether the main run's slow error is in a small part of the domain, as that of a term is not. */
bool is_concentrated(const ErrorStudy *s);

#endif
