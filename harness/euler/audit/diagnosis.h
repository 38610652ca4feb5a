/* Says what is wrong with a step that missed its equations: in which term, by what factor, and
 * where. */
#ifndef HARNESS_EULER_AUDIT_DIAGNOSIS_H
#define HARNESS_EULER_AUDIT_DIAGNOSIS_H

#include "harness/euler/audit/audit.h"
#include "harness/euler/audit/equations.h"
#include "harness/euler/gas.h"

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

struct Audit {
    Equations e;
    unsigned wants;
    double tolerance;
    Gas gas;
    size_t steps;
    cJSON *diagnosis; /* the first, or NULL */
    /* The rest is of the step that is being judged. */
    double *pressure; /* the solver's own */
    Rejections rejections;
    double rule_dt;
    double speed_scale; /* the largest term of any face's update */
};

/* These set the audit's diagnosis, unless it has one. The first is of the earliest stage whose
 * residual in `row` is over the tolerance. `record` is NULL at the start, and if no try was
 * accepted. */
void diagnose(Audit *audit, const Row *row, const StepRecord *record);
/* For a step with no try that was accepted, and none that missed its equations. */
void diagnose_surrender(Audit *audit);

#endif
