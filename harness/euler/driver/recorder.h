/* Measures each state that the built-in solver reaches, has it audited if a check asks for that,
 * and writes a row of the history. It never calls the solver. */
#ifndef HARNESS_EULER_DRIVER_RECORDER_H
#define HARNESS_EULER_DRIVER_RECORDER_H

#include "harness/euler/audit/audit.h"
#include "harness/euler/summary.h"

typedef struct {
    const Problem *problem;
    Dataset *dataset;
    bool for_user; /* the history is the history.csv of `machgate solve` */
    Summariser *summariser;
    Audit *audit; /* or NULL */
    Output history;
    Summary last; /* of the state that was recorded last */
    double lowest_density;
    bool diagnosed;
} Recorder;

/* The problem must outlive it. If this fails, there is nothing to close. */
bool recorder_open(Recorder *recorder, const Solve *solve, const Problem *problem, Dataset *dataset,
                   Error *error);
/* Keeps the history, even that of a solve that failed. False if it cannot be written. */
bool recorder_close(Recorder *recorder, Error *error);

/* `row` has what the solver itself counts, and the rest is measured here. `step` led to this state,
 * and is NULL for the initial one. It fails on a state that is not finite. */
bool record_state(Recorder *recorder, const Flow *flow, const StepRecord *step, Row row,
                  size_t threads, Error *error);
/* For a step in which the solver gave up. */
void record_surrender(Recorder *recorder);

#endif
