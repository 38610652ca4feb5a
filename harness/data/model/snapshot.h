/* What a solver gave for one time. */
#ifndef HARNESS_DATA_MODEL_SNAPSHOT_H
#define HARNESS_DATA_MODEL_SNAPSHOT_H

#include "harness/base/words.h"
#include "harness/data/model/field.h"

typedef struct {
    size_t count;
    const Component *parts;
    const Grid *grid; /* the domain and its boundaries, or NULL if they are not known */
    bool on_grid;     /* the parts are arrays on that grid */
    /* Of one that was read from files with their own names for fields. */
    const char *source; /* those files, for messages; else NULL */
    /* For each field that cannot be used, a line of its name, a tab and why. The first `left_out`
     * lines are of fields, and not of text or the like. */
    const char *unusable;
    size_t left_out;
    double time; /* that the files hold, or NaN */
    /* What the files say beside their fields, as the text of a JSON object with any of the keys
     * below. It is NULL unless a check wants it. */
    const char *extras;
} Snapshot;

#define EXTRA_NUMBERS "numbers"   /* a list for each name; what is no finite number is a word */
#define EXTRA_TEXTS "texts"       /* units and the names of components, as "p@units" */
#define EXTRA_TIME "time"         /* if the case has none, and it is no count of iterations */
#define EXTRA_LEFT_OUT "left_out" /* the reason for each array that is not among the numbers */

void snapshot_add(Arena *arena, Snapshot *snapshot, Component part);
const Component *snapshot_part(const Snapshot *snapshot, const char *name); /* or NULL */
/* The component of that name, or all those of the field of that name. It may have none. */
Field snapshot_field(Arena *arena, const Snapshot *snapshot, const char *name);

/* For one with a source: fails, saying why it lacks a name, or else which names it has. */
bool snapshot_lacks(const Snapshot *snapshot, const char *name, Error *error);

/* The names of the fields that are left out. */
Words snapshot_dropped(const Snapshot *snapshot);

/* The fields on patches of the boundary and on faces, such as U/walls and phi. */
Words snapshot_patch_fields(const Snapshot *snapshot);
/* If this field or component is 0 in every cell: its fields on patches where it is not. `stem` is
 * the file's own name for the field. */
Words snapshot_only_on_patches(const Snapshot *snapshot, const char *name, const char *stem);

#endif
