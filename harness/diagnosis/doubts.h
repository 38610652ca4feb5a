/* Each case infers its cause alone, from how its order changes. This holds those causes against
 * what the solver's other cases show. docs/causes.md has the rules. */
#ifndef HARNESS_DIAGNOSIS_DOUBTS_H
#define HARNESS_DIAGNOSIS_DOUBTS_H

#include "harness/diagnosis/failures.h"

/* Whether its cause was inferred from an order, and not seen in the results themselves. */
bool is_inferred(const Failure *f);

/* Sets `contradicted_by` in each failure whose cause another one contradicts, and lowers its rank.
 */
void raise_doubts(Failure *failures, size_t count);

#endif
