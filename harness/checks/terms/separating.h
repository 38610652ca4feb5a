/* Mistakes in terms that a solution makes alike can cancel, however large they are. But a wrong
 * term is wrong by the same factor in every problem. So the check solves a second problem, in which
 * those terms differ, and fits both problems at once. */
#ifndef HARNESS_CHECKS_TERMS_SEPARATING_H
#define HARNESS_CHECKS_TERMS_SEPARATING_H

#include "harness/checks/terms/factors.h"

/* For factors that are all right. It sets how large a mistake could still hide in each, and makes
 * a term inconclusive if that is too large. If the two problems together show an error, it returns
 * their study, and otherwise NULL.
 *
 * Solves that are not there yet are added to `needed`, which may be NULL. */
Study *tell_terms_apart(Factors *factors, List except, ExtraSolves *needed);

#endif
