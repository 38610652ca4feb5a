/* What can be said of a failed identity or invariance, for which no cause is looked for. */
#ifndef HARNESS_DIAGNOSIS_IDENTITIES_H
#define HARNESS_DIAGNOSIS_IDENTITIES_H

#include "harness/diagnosis/grouping.h"

/* Adds a guess at the cause to the text and the finding, and returns false if it has none. */
bool add_guess_from_misses(Text *text, const Group *g, cJSON *finding);

/* For a lead that is a quantity's drift: sentences on what is conserved, and in which cases. */
void add_what_is_conserved(Text *text, const Failure *lead, const cJSON *results);

#endif
