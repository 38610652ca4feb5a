/* What a solver gave for one time. */
#ifndef HARNESS_DATA_SNAPSHOT_H
#define HARNESS_DATA_SNAPSHOT_H

#include "harness/base/words.h"
#include "harness/data/field.h"

typedef struct {
    size_t count;
    const Component *parts;
    const Grid *grid; /* the domain and its boundaries, or NULL if they are not known */
    bool on_grid;     /* the parts are arrays on that grid */
    /* Of one that was read from files with their own names for fields. */
    const char *source; /* those files, for messages; else NULL */
    const char
        *unusable; /* for each field that cannot be used, a line of its name, a tab and why */
    size_t
        left_out; /* so many of those lines, the first, are of fields and not of text or the like */
    double time;  /* that the files hold, or NaN */
} Snapshot;

void snapshot_add(Arena *arena, Snapshot *snapshot, Component part);
const Component *snapshot_part(const Snapshot *snapshot, const char *name); /* or NULL */
/* The component of that name, or all those of the field of that name. It may have none. */
Field snapshot_field(Arena *arena, const Snapshot *snapshot, const char *name);

/* For one with a source: fails, saying why it lacks a name, or else which names it has. */
bool snapshot_lacks(const Snapshot *snapshot, const char *name, Error *error);

/* The names of the fields that are left out. */
Words snapshot_dropped(const Snapshot *snapshot);

#endif
