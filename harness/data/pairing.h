/* Whether two fields have the same points, in any order and at any distance from the origin.
 *
 * docs/tables.md gives the rule by which two positions are the same. */
#ifndef HARNESS_DATA_PAIRING_H
#define HARNESS_DATA_PAIRING_H

#include "harness/base/text.h"
#include "harness/data/field.h"

typedef struct {
    bool paired;
    size_t *partners; /* each point's index in the reference; NULL when that is its own index */
    size_t stray;     /* if not paired: a point with no partner, and the nearest that was left */
    size_t nearest;
} Pairing;

/* The fields have the same count. Points that share a position are paired in their order. The
 * caller frees `partners`. */
Pairing pair_points(const Field *field, const Field *reference);

/* If the points are the same, puts the reference's values in the order of the field's points, which
 * it then has too. If not, the error says how they differ, as in "4 points, and in the golden it
 * has 5". */
bool field_align(const Field *field, Field *reference, const char *reference_name, Error *error);

#endif
