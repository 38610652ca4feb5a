/* A bound's "value" that names a number in a published table. */
#ifndef HARNESS_TRUTH_PUBLISHED_H
#define HARNESS_TRUTH_PUBLISHED_H

#include "harness/known/known.h"
#include "harness/truth/reference.h"

/* "table" and "column". */
extern const Key PUBLISHED_KEYS[];

struct PublishedValue {
    const cJSON *node;
    const char *name; /* of the table */
    const char *column;
    const char *citation;
    Known table; /* only its root is set if it is a file of rows, and no whole entry */
    bool is_entry;
    double *of_run; /* NaN until that run is resolved */
};

/* Opens the table. NULL if that fails, which is reported at `node`. */
PublishedValue *published_read(const Check *check, const cJSON *node);
/* Finds a run's number, and returns how far that may be from the truth. */
OwnError published_resolve(PublishedValue *value, const Run *run);
void published_add_digest(const Check *check, cJSON *digests);

#endif
