/* Judges a solver by its states alone: the terms of the energy identity, how well each pair of
 * successive states solves the discrete equations, and whether each rejected try deserved it. */
#ifndef HARNESS_EULER_AUDIT_AUDIT_H
#define HARNESS_EULER_AUDIT_AUDIT_H

#include "harness/euler/flow.h"
#include "harness/euler/quantities.h"

/* What the solver was asked for, and what it says that it did. */
typedef struct {
    double start;
    double stop;
    double fixed_dt; /* 0 for the step rule */
    double dt;
    double arrival;
    size_t halvings;
    size_t solves;          /* of linear systems */
    size_t rejected_solves; /* of those, in tries that were rejected */
} StepRecord;

typedef struct Audit Audit;

/* `wants` may have WANTS_BUDGET and WANTS_RESIDUALS. The first residual above the tolerance is
 * diagnosed. */
Audit *audit_create(const Problem *problem, unsigned wants, double tolerance);
void audit_destroy(Audit *audit);

/* For a forced flow, before each try is judged: the sources at its end. */
void audit_force(Audit *audit, const Sources *sources);

/* Each fills a row's columns from LOSS_COMPRESSION on, which must be 0, as far as they apply: for
 * the solver's own initial state, and for the step that led to `flow`. */
void audit_start(Audit *audit, const Flow *flow, Row *row);
void audit_step(Audit *audit, const Flow *flow, const StepRecord *step, Row *row);

/* A try that the coming step rejected, with no flow if the solver says that its solve failed. False
 * if it does not solve the mass balance, whatever the solver says. */
bool audit_rejection(Audit *audit, const Flow *flow, double dt);
/* In place of audit_step, when no try was accepted. */
void audit_surrender(Audit *audit);

/* What went wrong first, as docs/results.md describes a check's "diagnosis". NULL while nothing
 * has. */
const cJSON *audit_diagnosis(const Audit *audit);

#endif
