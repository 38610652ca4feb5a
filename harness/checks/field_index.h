/* Finds the fields of a snapshot by name, for a check that goes through all of them. Searching the
 * whole snapshot for each would cost the square of their number. */
#ifndef HARNESS_CHECKS_FIELD_INDEX_H
#define HARNESS_CHECKS_FIELD_INDEX_H

#include "harness/base/name_index.h"
#include "harness/data/model/snapshot.h"

typedef struct {
    const Snapshot *whole;
    NameIndex first; /* of each field's parts */
    size_t *next;    /* for each part, the next of its field, or 0 */
} FieldIndex;

FieldIndex field_index_of(const Snapshot *snapshot);
void field_index_free(FieldIndex *index);

/* A snapshot that has all that is needed to view this field, and perhaps nothing else. */
const Snapshot *snapshot_for(Arena *arena, const FieldIndex *index, const char *name);

#endif
