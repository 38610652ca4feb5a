/* The scheme written a second time, to judge each pair of successive states: the terms of the
 * energy identity, and how well the pair solves the discrete equations. It is plain before it is
 * fast. */
#ifndef HARNESS_EULER_AUDIT_H
#define HARNESS_EULER_AUDIT_H

#include "harness/euler/flow.h"
#include "harness/euler/quantities.h"

typedef struct {
    bool budget;
    bool residuals;
} AuditScope;

/* What the solver was asked for, and what it says that it did. */
typedef struct {
    double start;
    double stop;
    double fixed_dt; /* 0 for the step rule */
    double dt;
    double arrival;
    size_t halvings;
} StepRecord;

typedef struct Audit Audit;

/* Starts from the problem's own initial state, not from the solver's copy of it. */
Audit *audit_create(const Problem *problem, AuditScope scope);
void audit_destroy(Audit *audit);

/* Fills the row's LOSS_ and _RESIDUAL columns for the step that led to `flow`. */
void audit_step(Audit *audit, const Flow *flow, const StepRecord *step, Row *row);

#endif
