/* What a run shows that is asked to stop after next to no time. */
#ifndef HARNESS_DIAGNOSIS_START_H
#define HARNESS_DIAGNOSIS_START_H

#include "harness/diagnosis/places.h"
#include "harness/diagnosis/shifts.h"

typedef enum {
    START_AWAITED,
    START_UNKNOWN, /* there is no such run */
    START_UNCLEAR,
    START_IS_RIGHT,
    START_IS_WRONG,
    START_OVERSHOOTS, /* the solver takes a whole step, and does so at the end of the main run too
                       */
    START_IS_MISTIMED /* the result is that of another time, for some other reason */
} StartFinding;

typedef struct {
    StartFinding finding;
    double shift; /* in time, of the last two */
    bool is_sure;
    /* Of a wrong one. The field need not be the study's, since an error in one soon reaches all. */
    const char *field;
    double error;
    double order;
    Confinement confinement;
    const char *remark;  /* a sentence after a space, or "" */
    const char *formula; /* the error as a function of the fields, or NULL */
} Start;

Start start_of(const ErrorStudy *s);

/* Its diagnosis, which the caller frees. NULL unless it is one of the last three. */
cJSON *blame_start(const ErrorStudy *s, const Start *start);

#endif
