/* How far a field, or a number that is worked out from one, may be from what the solver had,
 * because its file kept only some digits. */
#ifndef HARNESS_DATA_MODEL_ROUNDING_H
#define HARNESS_DATA_MODEL_ROUNDING_H

#include "harness/data/model/snapshot.h"

/* {0} is for an exact number. */
typedef struct {
    double most;  /* that the number may be off by, either way */
    bool guessed; /* as in a Precision */
    Phrase words; /* for the coarsest data that went into it */
} Rounding;

Rounding rounding_of(const Precision *precision, double value);
/* Of a sum or a difference of two numbers. */
Rounding rounding_sum(Rounding a, Rounding b);
Rounding rounding_divided(Rounding rounding, double divisor);

/* Of a norm of `measured`, which is the field `stored` or its difference from another. */
Rounding rounding_of_norm(Field measured, Field stored, Norm norm);

/* Sets what each part has kept, for parts that were read from files. */
void snapshot_tell_precisions(Arena *arena, Snapshot *snapshot);

/* The most by which any value that counts may be off. */
double largest_rounding(const Component *part);
/* The same, of the points nearest to a place, which is NaN along any axis that it spans. A value
 * that is interpolated from those is off by as much, even if it comes out near 0. */
double rounding_near(const Component *part, const double *place);

/* What is left may be small, and is still as uncertain as the values were. */
void component_remove_mean(Arena *arena, Component *part);

#endif
