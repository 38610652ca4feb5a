/* Values at points, with the volume that each point stands for. Checks see results only as these.
 */
#ifndef HARNESS_DATA_FIELD_H
#define HARNESS_DATA_FIELD_H

#include "harness/data/grid.h"

typedef struct {
    char name[64];
    const char *noun; /* what a point is called: cell, face, node or point */
    size_t dimensions;
    size_t shape[3];
    size_t count;
    /* On a lattice, coordinates[a] has shape[a] entries, rising. Scattered points have the shape
     * {count, 1, 1} and `count` coordinates on each axis. */
    bool scattered;
    double *coordinates[3];
    /* On a lattice, point i stands for bounds[a][i] to bounds[a][i + 1]. On a periodic axis, what
     * lies below the first coordinate may wrap around by `period`. */
    double *bounds[3];
    double period[3];
    unsigned staggered; /* a bit for each axis along which the points are on the edges of a grid */
    bool leaks;         /* a velocity that is not 0 on a closed face */
    bool assumes_wall;  /* a cut of a table that rests on a wall's velocity of 0 */
    bool misweighed;    /* the points are unevenly spaced, and yet weigh the same */
    double *values;
    double *weights; /* 0 leaves a point out */
} Field;

/* One field, or the components of a vector. */
typedef struct {
    size_t count;
    Field parts[3];
} Fields;

typedef enum { NORM_L1, NORM_L2, NORM_LINF, NORM_MIN, NORM_MAX, NORM_MEAN } Norm;
extern const char *const NORM_NAMES[];       /* all of them */
extern const char *const ERROR_NORM_NAMES[]; /* l1, l2 and linf */

/* A point of some Fields. */
typedef struct {
    size_t part;
    size_t index;
} Spot;

/* Zeros on a grid. */
Field field_on_grid(const char *name, const Grid *grid, unsigned staggered);

/* Zeros on a lattice with unit weights, whose coordinates and bounds the caller sets. */
Field field_on_lattice(const char *name, size_t dimensions, const size_t *shape);

Field field_copy(const Field *field);
void field_rename(Field *field, const char *name);
void field_free(Field *field);
Fields fields_copy(const Fields *fields);
void fields_free(Fields *fields);

void field_position(const Field *field, size_t index, double *position);
Place field_place(const Field *field, size_t index);
void field_remove_mean(Field *field);

/* The least and the greatest coordinate along an axis. */
void field_range(const Field *field, size_t axis, double *ends);

/* Over the points of positive weight. NaN if any of them is NaN, or if there is none. `where`,
 * unless NULL, gets the point that is least for NORM_MIN, greatest for NORM_MAX, and else largest
 * in size. */
double fields_norm(const Fields *fields, Norm norm, Spot *where);

/* a − b with a's weights, for fields on the same points. */
Fields fields_difference(const Fields *a, const Fields *b);

/* The first point of positive weight that is NaN or infinite, or field->count. */
size_t field_first_not_finite(const Field *field);

#endif
