/* Whether two supports have the same points, in any order and at any distance from the origin.
 *
 * docs/tables.md gives the rule by which two positions are the same. */
#ifndef HARNESS_DATA_NUMERICS_PAIRING_H
#define HARNESS_DATA_NUMERICS_PAIRING_H

#include "harness/data/numerics/match.h"

typedef struct {
    bool paired;
    size_t *partners; /* each point's index in the reference; NULL when that is its own index */
    size_t stray;     /* if not paired: a point with no partner, and the nearest that was left */
    size_t nearest;
} Pairing;

/* The two have the same count. Points that share a position are paired in their order. The
 * caller frees `partners`. */
Pairing pair_points(const Support *points, const Support *reference);

/* If `other` has these points, puts its values in their order. If not, the error says how they
 * differ, as in "4 points, and in the golden it has 5". */
bool component_align(Arena *arena, const Support *points, Component *other, const char *other_name,
                     Error *error);

/* What a tolerance means for a coordinate: rtol is a fraction of the largest along its axis, and
 * the round-off of a long calculation is allowed too. */
Tolerance tolerance_of_positions(const Support *reference, Tolerance of_values);

/* Pairing allows for coarse printing. But a coordinate may be a result itself, as a particle's is,
 * so this holds paired points to the tolerances. `rounding` has, for each axis, the fraction of its
 * size by which storing may have changed a coordinate. */
bool require_unmoved(const Support *points, const Support *reference, const double *rounding,
                     Tolerance tolerance, Error *error);

#endif
