/* The bound of `expect` and `error`: a value with tolerances, or a min and a max. */
#ifndef HARNESS_CHECKS_BOUNDS_H
#define HARNESS_CHECKS_BOUNDS_H

#include "harness/truth/reference.h"

extern const Key BOUND_KEYS[];

void bound_read(Check *check);
void bound_resolve(const Check *check, const Run *run);

/* Warns if the bound leaves less room than the own error of what is compared with. */
void bound_warn_if_tighter(const Check *check, const Run *run, OwnError own);

Bound bound_of(const Check *check, const Run *run);
/* The bound that the check would have with another "value". */
Bound bound_around(const Check *check, const Run *run, double centre);
/* Its "value" if that is written as a number, and is neither published nor an expression. */
const cJSON *bound_plain_value(const Check *check);
/* The number that a table publishes for the run, or NaN. */
double bound_published_value(const Check *check, const Run *run);
/* " is 0.5 within rtol 0.01.", with the citation of a published value. */
const char *bound_words(Judging *j);
/* For a baseline: adds the digest of the table that a published value is from. */
void bound_add_digest(const Check *check, cJSON *digests);

#endif
