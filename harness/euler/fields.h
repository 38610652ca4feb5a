/* What the fields of a flow mean, and how those that a solver did not give follow from the rest. */
#ifndef HARNESS_EULER_FIELDS_H
#define HARNESS_EULER_FIELDS_H

#include "harness/case/fields.h"

extern const NamedField EULER_FIELDS[];

/* The first `count` components of the velocity, which must be at the same points. */
bool require_velocity(const Snapshot *snapshot, size_t count, const Component **velocity,
                      Error *error);

/* slopes.c: the divergence or the vorticity, by `name`. */
bool derive_slopes(Arena *arena, const Snapshot *snapshot, const char *name,
                   const Observer *observer, Component *part, Error *error);

#endif
