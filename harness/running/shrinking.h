/* Makes a drawn problem that fails a check as simple as it can be while it still does. */
#ifndef HARNESS_RUNNING_SHRINKING_H
#define HARNESS_RUNNING_SHRINKING_H

#include "harness/running/pool.h"

typedef struct {
    Pool *pool;     /* whose settings the trials have, and which an interruption stops */
    double timeout; /* for a run that has no other */
    double seconds; /* after which no further trial starts */
    /* The command that runs a case, which is freed. */
    char *(*command)(const void *context, const Case *c);
    const void *context;
} Shrinking;

/* Adds "smallest" to the entry of a case with draws, for its check of the earliest cause, and makes
 * its command run that problem. It leaves any other entry as it is. */
void shrink_failure(const Shrinking *how, const Case *c, cJSON *entry);

#endif
