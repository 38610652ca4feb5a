/* The last of the causes: the spatial terms, and which of them. */
#ifndef HARNESS_DIAGNOSIS_SPACE_H
#define HARNESS_DIAGNOSIS_SPACE_H

#include "harness/diagnosis/study.h"

/* The other causes, each of which is true if the evidence is against it. */
typedef struct {
    bool start;
    bool ends;
    bool time;
} RuledOut;

/* A diagnosis, which the caller frees. NULL if there is none, or while extra solves are awaited. */
cJSON *blame_space(const ErrorStudy *s, RuledOut ruled_out);

#endif
