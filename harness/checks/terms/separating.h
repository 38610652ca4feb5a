/* Mistakes in terms that a solution makes alike can cancel, however large they are. But a wrong
 * term is wrong by the same factor in every problem. So the check solves second problems, in which
 * those terms differ, and fits all the problems at once. */
#ifndef HARNESS_CHECKS_TERMS_SEPARATING_H
#define HARNESS_CHECKS_TERMS_SEPARATING_H

#include "harness/checks/terms/factors.h"

/* For factors that are all right. It sets how large a mistake could still hide in each, and makes
 * a term inconclusive if that is beyond the tolerance. If a second problem shows an error instead,
 * it returns the study of that and the case's own problem, and otherwise NULL.
 *
 * Solves that are not there yet are added to `needed`, which may be NULL. */
Study *tell_terms_apart(Factors *factors, List except, ExtraSolves *needed);

#endif
