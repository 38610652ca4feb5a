/* What the fields of a flow mean, and how those that a solver did not give follow from the rest. */
#ifndef HARNESS_EULER_FIELDS_H
#define HARNESS_EULER_FIELDS_H

#include "harness/case/case.h"
#include "harness/data/model/snapshot.h"

/* Every field that a case can name, and those of them that have one component. */
extern const char *const FIELD_NAMES[];
extern const char *const SCALAR_FIELD_NAMES[];

/* The components of a vector along x, y and z. NULL for any other field. */
const char *const *vector_parts(const char *name);
/* The axis of u, v, w or a component of the momentum, or else -1. */
int component_axis(const char *name);
/* Reports a field that the case can never have. */
void field_name_read(Case *c, const cJSON *node);

/* What a field needs beside the snapshot. */
typedef struct {
    double gamma;
    double frame[3]; /* the velocity of the observer */
    bool raw;        /* even a field that holds only up to a constant is taken as it is */
} Observer;

/* `frame` may have no items. */
Observer observer_of(const Run *run, List frame, bool raw);
void frame_read(Case *c, List frame, const char *field);

/* Whether a field holds only up to a constant, so that by default it is taken less its mean. */
bool has_free_constant(const char *name);
/* Whether a field is another one less its mean. */
bool is_derived_by_mean(const Snapshot *snapshot, const char *name);

/* Gives a stored field, or derives it. The error names what the solver did not give. */
bool flow_field(Arena *arena, const Snapshot *snapshot, const char *name, const Observer *observer,
                Field *field, Error *error);

#endif
