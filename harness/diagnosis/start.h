/* What a run shows that is asked to stop after next to no time. */
#ifndef HARNESS_DIAGNOSIS_START_H
#define HARNESS_DIAGNOSIS_START_H

#include "harness/diagnosis/signs.h"

typedef enum {
    START_AWAITED,
    START_UNKNOWN, /* there is no such run */
    START_UNCLEAR,
    START_IS_RIGHT,
    START_IS_WRONG,
    START_IS_LATE /* the solver takes a whole step, and does so at the end of the main run too */
} StartFinding;

typedef struct {
    StartFinding finding;
    double step; /* of a late one */
    /* Of a wrong one. The field need not be the study's, since an error in one soon reaches all. */
    const char *field;
    double error;
    double order;
    Confinement confinement;
    const char *remark; /* a sentence after a space, or "" */
} Start;

Start start_of(const Study *s);

#endif
