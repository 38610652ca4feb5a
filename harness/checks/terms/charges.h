/* One accused part with its factor, and the words for both. */
#ifndef HARNESS_CHECKS_TERMS_CHARGES_H
#define HARNESS_CHECKS_TERMS_CHARGES_H

#include "harness/checks/terms/inquiry.h"

/* A finding's text names so many terms or alternatives at most. Its keys have them all. */
enum { MOST_NAMED_IN_TEXT = 2 };

typedef struct {
    const Suspect *suspect;
    double factor;
    double uncertainty;
} Charge;

/* Of the suspect at this place in the accusation. */
Charge charge_of(const Inquiry *q, const Accusation *accused, size_t place);

/* "1.010 ± 0.001". The uncertainty is rounded up to one digit, and is no finer than a hundredth or
 * so of the excess, which is all that a reader needs. */
const char *factor_words(Judging *j, Charge charge);

/* "the term a*T of T", "mu" or "every derivative by x". */
const char *subject_of(const Study *study, const Suspect *suspect);

/* The term of a part that adds most to the sources. Of those that add about as much, the first. */
const Part *largest_term_of(const Study *study, const Suspect *suspect);

size_t count_terms_of(const Study *study, const Suspect *suspect);
/* The terms that a suspect touches: "a*T of T and b*T of T", or "18 terms". */
const char *terms_of_suspect(const Study *study, const Suspect *suspect);

#endif
