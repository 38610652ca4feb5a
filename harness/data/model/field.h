/* Named values on supports. Checks see results only as these, and as series. Nothing here owns
 * memory: that is in an arena, or in a dataset. */
#ifndef HARNESS_DATA_MODEL_FIELD_H
#define HARNESS_DATA_MODEL_FIELD_H

#include "harness/data/model/precision.h"
#include "harness/data/model/support.h"

/* What a component is between its outermost points and a wall. */
typedef enum {
    MIRRORED,        /* it keeps its value, as its mirror image would have it */
    NORMAL_VANISHES, /* the same, but it is 0 at the walls of the axis `normal` */
    NO_WALL_VALUE
} WallRule;

typedef struct {
    const char *name;
    const Support *on;
    const double *values;
    const char *field; /* the field of several components that it is in, or NULL */
    WallRule at_walls;
    size_t normal;
    bool leaks; /* it is not 0 on a closed face of its grid */
    bool spare; /* another component has the same values, under the name that the case gave */
    bool interpolated; /* some of its values are from between the points that it had */
    /* From 1, its place in its file's symmetric tensor, if that file's order is not VTK's. */
    unsigned char stored_as;
    Notation notation; /* as its file wrote it */
    Precision kept;    /* how far its values may be from the solver's */
} Component;

/* "U" for a scalar, "U_x" to "U_z" for two or three components, and else from "U_0". */
const char *component_name(Arena *arena, const char *field, size_t index, size_t count);

typedef struct {
    size_t count;
    const Component *parts;
} Field;

static inline Field field_of(const Component *part) {
    return (Field){1, part};
}

bool field_is_interpolated(Field field);

/* One number, as a field of one point. */
Field field_of_number(Arena *arena, const char *name, double value);

/* Whether it is that, or a probe. */
static inline bool is_one_number(Field field) {
    const Support *on = field.count > 0 ? field.parts[0].on : NULL;
    return on != NULL && on->count == 1 && (on->dimensions == 0 || on->idle == 7U);
}

/* A point of a field. */
typedef struct {
    size_t part;
    size_t index;
} Spot;

/* These give a view its own copy of the parts or of the values, for the caller to change. */
Component *field_edit(Arena *arena, Field *field);
double *component_edit(Arena *arena, Component *part);

typedef enum { NORM_L1, NORM_L2, NORM_LINF, NORM_MIN, NORM_MAX, NORM_MEAN } Norm;

extern const char *const NORM_NAMES[];       /* all of them */
extern const char *const ERROR_NORM_NAMES[]; /* l1, l2 and linf */

Norm norm_named(const char *name);

/* Over the points of positive measure. NaN if any of them is NaN, or if there is none. `where`,
 * unless NULL, gets the point that is least for NORM_MIN, greatest for NORM_MAX, and else largest
 * in size. */
double field_norm(Field field, Norm norm, Spot *where);
/* a − b on a's supports, for fields with the same points. */
Field field_difference(Arena *arena, Field a, Field b);
void remove_mean(const Support *on, double *values);

/* The first point of positive measure that is NaN or infinite, or the count of points. */
size_t first_not_finite(const Support *on, const double *values);
/* Fails on the first such point, naming its component and place. */
bool field_is_finite(Field field, Error *error);

#endif
