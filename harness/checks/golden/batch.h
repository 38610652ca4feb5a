/* The goldens of one or more cases. All are built before any is replaced. */
#ifndef HARNESS_CHECKS_GOLDEN_BATCH_H
#define HARNESS_CHECKS_GOLDEN_BATCH_H

#include "harness/checks/golden/blessing.h"
#include "harness/checks/verdict.h"

/* Starts as {0}. */
typedef struct {
    Blessing *items; /* one for each folder */
    size_t count;
} GoldenBatch;

/* Whether `bless` records the check's golden. With --check, a folder that several checks share is
 * recorded whole if one of them is named. */
bool is_to_be_blessed(const Check *check);

/* Builds a case's goldens, and returns an exit code. `solutions` has each run's first. */
int golden_batch_add(GoldenBatch *batch, const Case *c, Solution *const *solutions,
                     const char *reason, Interruption interruption, Error *error);

/* Puts all of them in place, or none. */
bool golden_batch_commit(GoldenBatch *batch, Error *error);
void golden_batch_free(GoldenBatch *batch); /* it is then empty */

#endif
