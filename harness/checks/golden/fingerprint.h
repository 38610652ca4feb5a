/* What identifies a run's problem in a golden: a hash for each section of the case that defines it,
 * and under "all" the hash of those. Layout, order, checks, titles and the solver play no part. */
#ifndef HARNESS_CHECKS_GOLDEN_FINGERPRINT_H
#define HARNESS_CHECKS_GOLDEN_FINGERPRINT_H

#include "harness/case/case.h"

/* The other hashes pass over white space, so this one has the parameters to the letter. It is not
 * part of "all", and an entry that lacks it stands for any spelling. */
extern const char SPELLING_KEY[];

cJSON *problem_fingerprint(const Run *run);

#endif
