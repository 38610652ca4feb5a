/* The fields that have a meaning of their own, such as "vorticity". The plug-in lists them. A
 * solver need not write one that can be derived from others, and may have more under any other
 * name. */
#ifndef HARNESS_CASE_FIELDS_H
#define HARNESS_CASE_FIELDS_H

#include "harness/case/case.h"
#include "harness/data/model/snapshot.h"

/* What deriving a field may need beside the snapshot. */
typedef struct {
    const Run *run;
    double frame[3]; /* the velocity of the observer */
    bool raw;        /* even a field that holds only up to a constant is taken as it is */
} Observer;

typedef struct {
    const char *name;
    const char *const *parts; /* of a vector: the names of its components along x, y and z */
    const char *deviation_of; /* it is that field less a constant */
    bool has_free_constant;   /* so by default it is taken less its mean */
    bool takes_frame;         /* it depends on the observer's velocity */
    WallRule at_walls;        /* of a field that is no vector's component */
    bool in_grid_files;       /* `solve` writes it as NAME.npy, and another solver may do so too */
    int density_power;        /* its unit is a density and a speed, to these powers */
    int speed_power;
    /* Reports it at `node` if the case can never have this field. Optional. */
    void (*require)(Case *c, const cJSON *node);
    /* Works it out when the solver did not write it. Optional. */
    bool (*derive)(Arena *arena, const Snapshot *snapshot, const char *name,
                   const Observer *observer, Component *part, Error *error);
} NamedField;

/* NULL for a name that means nothing to the harness. */
const NamedField *named_field(const char *name);

/* The components of a vector along x, y and z. NULL for any other field. */
const char *const *vector_parts(const char *name);
/* The axis of a named vector's component, such as 1 for v. It is -1 for any other field. */
int component_axis(const char *name);
bool has_free_constant(const char *name);
/* Whether the snapshot lacks the field, so that it is taken as another one less its mean. */
bool is_derived_by_mean(const Snapshot *snapshot, const char *name);

/* These report a field that the case can never have, and a frame that does not suit a field. */
void field_name_read(Case *c, const cJSON *node);
void frame_read(Case *c, List frame, const char *field);

/* `frame` may have no items. */
Observer observer_of(const Run *run, List frame, bool raw);

/* Gives a stored field, or derives it. The error names what the solver did not give. */
bool find_field(Arena *arena, const Snapshot *snapshot, const char *name, const Observer *observer,
                Field *field, Error *error);

/* The rest is for deriving. This gives NULL, and says why, if the solver did not write the part. */
const Component *require_part(const Snapshot *snapshot, const char *name, Error *error);
/* Fails unless two parts are at the same points, or on a grid, which relates its points. */
bool require_together(const Component *a, const Component *b, Error *error);
/* How many of a vector's components to expect. There may be more than axes, but never fewer. */
size_t component_count(const Snapshot *snapshot, const char *const *names);

#endif
