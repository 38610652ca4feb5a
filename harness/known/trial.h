/* One of the proofs of a solution: its settings, and a box in space and time to try it in. */
#ifndef HARNESS_KNOWN_TRIAL_H
#define HARNESS_KNOWN_TRIAL_H

#include "harness/known/known.h"

enum { COORDINATES = TIME_SLOT + 1, TRIAL_POINTS = 256, MOST_JUMPS = 16 };

typedef struct {
    double place[COORDINATES];
    double fields[KNOWN_FIELDS];
    double slopes[COORDINATES][KNOWN_FIELDS];
} LocalState;

typedef struct {
    LocalState sides[2]; /* just below it and just above */
} Jump;

typedef struct {
    Known *k;
    const cJSON *proof;
    double low[COORDINATES];
    double high[COORDINATES];
    double points[COORDINATES][TRIAL_POINTS];
    double sizes[KNOWN_FIELDS]; /* the largest of each field at those */
    /* Each field as a linear function, which local_value gives a value and slopes. */
    const Expression *linear[KNOWN_FIELDS];
    Jump jumps[MOST_JUMPS]; /* on the line along x through the middle of the box */
    size_t jump_count;
} Trial;

/* trial.c */
bool trial_begin(Trial *trial, Known *k, const cJSON *proof, Error *error);
LocalState trial_state(const Trial *trial, const double *place); /* with no slopes */
LocalState trial_point(const Trial *trial, size_t index);
/* On that line, so long after the middle of the box's time. */
LocalState trial_on_line(const Trial *trial, double x, double later);
/* Of a tree that was parsed with the linear fields, or with none. */
double local_value(const Trial *trial, const Expression *tree, const LocalState *state);

/* jumps.c: finds them, and holds each to the jump conditions of the equations. */
bool jumps_hold(Trial *trial, Error *error);

#endif
