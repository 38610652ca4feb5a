/* Says what is wrong with a step that missed its equations: in which term, by what factor, and
 * where. */
#ifndef HARNESS_EULER_AUDIT_DIAGNOSIS_H
#define HARNESS_EULER_AUDIT_DIAGNOSIS_H

#include "harness/euler/audit/audit.h"
#include "harness/euler/audit/equations.h"

/* The tries that a step rejected. */
typedef struct {
    size_t count;
    size_t unsolved;
    double first_dt;
    double last_dt;
    double halving_miss; /* the most by which a try was not half of the one before */
    double room; /* that the most needless one left to both conditions, and then its numbers */
    double inflow_share;
    double eta_density;
    double mass_residual; /* of the last, if the solver called it solved */
} Rejections;

typedef struct {
    const Equations *e;
    const Row *row;           /* with the residuals */
    const double *pressure;   /* the solver's own */
    const StepRecord *record; /* NULL at the start, and if no try was accepted */
    const Rejections *rejections;
    double rule_dt;
    double speed_scale; /* the largest term of any face's update */
    double tolerance;
    size_t step;
} Evidence;

/* For the earliest stage whose residual is over the tolerance. NULL if none is. */
cJSON *diagnose(const Evidence *evidence);
/* For a step with no try that was accepted, and none that missed its equations. */
cJSON *diagnose_surrender(const Evidence *evidence);

#endif
