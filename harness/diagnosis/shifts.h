/* Errors that are those of a right result from another time, or from other points. */
#ifndef HARNESS_DIAGNOSIS_SHIFTS_H
#define HARNESS_DIAGNOSIS_SHIFTS_H

#include "harness/diagnosis/questions.h"

/* How much of an error is that of a result from another time: error ≈ shift·∂(reference)/∂t. */
typedef struct {
    double shift;
    double explained; /* the fraction of the error's square; 0 for a steady reference */
    bool is_steady;
} TimeShift;

TimeShift time_shift_in(const ErrorStudy *s, const Run *run, Field error, double time);

/* The same for a result from other points: error ≈ Σ shift[a]·∂(reference)/∂x_a. */
typedef struct {
    double shift[3];
    double explained;
} SpaceShift;

SpaceShift space_shift_in(const ErrorStudy *s, const Errors *errors);

#endif
