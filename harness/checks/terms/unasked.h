/* Looking for a wrong term after another check has failed. */
#ifndef HARNESS_CHECKS_TERMS_UNASKED_H
#define HARNESS_CHECKS_TERMS_UNASKED_H

#include "harness/checks/terms/inquiry.h"

/* For the runs of a `convergence` or `error` check that has just failed. It does nothing unless the
 * check compares a field with "exact" in a case with "equations", and it asks for no solve if the
 * error tends to 0. It records no measurement.
 *
 * With TERM_CONFIRMED or TERM_GUESSED it has set the check's "diagnosis". A solver that ignores its
 * sources counts as confirmed. A guess may be replaced by any better cause. */
TermsAnswer look_for_wrong_terms(Judging *j);

#endif
