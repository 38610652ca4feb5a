/* What a solver gave for one time, and the fields that follow from it. */
#ifndef HARNESS_EULER_FIELDS_H
#define HARNESS_EULER_FIELDS_H

#include "harness/base/json.h"
#include "harness/data/field.h"

/* The fields as they were stored: on a staggered grid, or all at a table's points. */
typedef struct {
    Field *fields;
    size_t count;
    const Grid *grid;   /* NULL for a table */
    const Grid *around; /* for a table, the case's grid if it has one */
} Snapshot;

/* Every field that a case can name, and those of them that are not vectors. */
extern const char *const FIELD_NAMES[];
#define SCALAR_FIELD_NAMES (FIELD_NAMES + 2)

/* What a field needs beside the snapshot. */
typedef struct {
    double gamma;
    double frame[3];   /* the velocity of the observer */
    bool raw_pressure; /* as it was stored, and not less its mean */
} Observer;

const Field *snapshot_stored(const Snapshot *snapshot, const char *name);
void snapshot_add(Snapshot *snapshot, Field field);
void snapshot_free(Snapshot *snapshot);

/* The axis of u, v, w or a component of the momentum, or else -1. */
int component_axis(const char *name);

/* The axes along which a stored field's points are on edges. */
unsigned staggering_of(const char *name);

/* Gives a stored field, or derives it. The error names what the solver did not give. */
bool snapshot_fields(const Snapshot *snapshot, const char *name, const Observer *observer,
                     Fields *fields, Error *error);

/* Fails on the first NaN or infinity, naming its field and place. */
bool snapshot_is_finite(const Snapshot *snapshot, Error *error);

#endif
