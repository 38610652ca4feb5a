/* How much of an error is at the ends of the domain, or in another zone. */
#ifndef HARNESS_DIAGNOSIS_ENDS_H
#define HARNESS_DIAGNOSIS_ENDS_H

#include "harness/data/numerics/zones.h"
#include "harness/diagnosis/study.h"

/* An error has at least this fraction of its largest size at the place where it is made. */
static const double LARGE_ERROR = 0.4;

/* That of the main run, or its whole error if the slow part is not known. */
Field slow_error_of(const ErrorStudy *s);

/* Whether it is a wall or a seam, or several of them. `zone` may be NULL. */
bool is_a_side(const Zone *zone);

/* Whether the error's largest size in the zone is near its largest anywhere. */
bool zone_has_large_error(const Zone *zone, const double *reach, Field error);

/* The main run's slow error on the boundary. */
typedef struct {
    double fraction;  /* its largest value there, over its largest anywhere */
    bool fades;       /* its mean size over the domain is under a third of its largest there */
    const Zone *zone; /* the first side that has all its large values there; NULL with no sides */
} SlowEnds;

SlowEnds slow_error_at_ends(const ErrorStudy *s);

#endif
