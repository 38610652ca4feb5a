/* Signs that a claim was not really tested. Each is a failure, unless the case lists its word under
 * "accept" to say that it is meant. */
#ifndef HARNESS_CASE_DOUBTS_H
#define HARNESS_CASE_DOUBTS_H

#include "harness/case/case.h"
#include "harness/data/model/snapshot.h"

typedef enum {
    DOUBT_ALL_ZERO,
    DOUBT_DIFFERENT_SPACES,
    DOUBT_ERROR_GROWS,
    DOUBT_INTERPOLATION_ERROR,
    DOUBT_REFERENCE_ERROR,
    DOUBT_SAME_AS_LIMIT,
    DOUBT_SAME_INPUT,
    DOUBT_TIME_ZERO,
    DOUBT_UNCHANGED_OUTPUT,
    DOUBT_UNFORCED_REFERENCE,
    DOUBT_UNIFORM,
    DOUBT_WALL_AT_REST,
    DOUBT_ZERO_INSIDE
} Doubt;

extern const char *const DOUBT_WORDS[]; /* ends in NULL */

/* Returns true if the case accepts the doubt. Otherwise it fails with this text, followed by how to
 * accept it. */
bool require_accepted(const Case *c, Doubt doubt, Error *error, const char *format, ...)
    PRINTF_LIKE(4);

/* Raises a doubt if a field or a component is 0 in every cell but has values on the boundary, as
 * yPlus does. The case then probably means those. */
bool require_values_inside(const Case *c, const Snapshot *snapshot, const char *name, Error *error);

#endif
