/* Mistakes in terms that a solution makes alike can cancel, however large they are. But a wrong
 * term is wrong by the same factor in every problem. So the check solves second problems, in which
 * those terms differ, and fits all the problems at once. */
#ifndef HARNESS_CHECKS_TERMS_SEPARATING_H
#define HARNESS_CHECKS_TERMS_SEPARATING_H

#include "harness/checks/terms/factors.h"

/* For factors that all seem right. It narrows what could hide in each, and fails a term for which
 * that stays beyond the tolerance. It returns NULL, unless the solver leaves an error in a second
 * problem. It then returns the study of that problem and the case's own.
 *
 * Solves that are not there yet are added to `needed`, which may be NULL. */
Study *tell_terms_apart(Factors *factors, List except, ExtraSolves *needed);

/* For factors of which some fail. It solves no second problem, so of the other terms only those
 * stay right that are bounded without one. */
void bound_terms_of_failure(Factors *factors);

#endif
