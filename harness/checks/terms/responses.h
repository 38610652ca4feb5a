/* The responses of a study's suspects: which solves to ask for, and what they show. */
#ifndef HARNESS_CHECKS_TERMS_RESPONSES_H
#define HARNESS_CHECKS_TERMS_RESPONSES_H

#include "harness/checks/terms/study.h"

/* responses.c. Takes the responses from those solves of the suspects that are there. */
void read_responses(Study *study);
/* The same from the terms' solves alone. The others are extra solves, which may change no verdict.
 */
void read_responses_of_terms(Study *study);

/* Whether the result stays the same when the source of this equation changes. */
bool ignores_source(const Study *study, size_t equation);

/* gathering.c. Asks for the responses that are still missing, and reads them. If the budget does
 * not reach for them all, it takes a few at a time, the likeliest first, until one fits. It returns
 * false while it waits for solves. */
bool gather_responses(Study *study);

/* likeness.c. For each suspect, the fraction of the error that has the shape of its change to the
 * sources. This takes no solve. It is a rough guide, since the solver carries and spreads what a
 * source puts in. */
const double *likeness_to_error(const Study *study);

#endif
