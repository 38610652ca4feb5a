/* "exact": NAME, which takes the formulas of a closed form in the catalogue. */
#ifndef HARNESS_CASE_MANUFACTURED_CATALOGUED_H
#define HARNESS_CASE_MANUFACTURED_CATALOGUED_H

#include "harness/case/case.h"

/* If "exact" is a name, replaces it in the document with that entry's formulas, so that all later
 * code sees an ordinary "exact". A setting becomes the case's parameter or define of the same name,
 * or else its default. Call it after the parameters are read, and before anything is compiled. */
void catalogued_expand(Case *c);

/* Holds a run's values for those settings to the entry's rules. */
void catalogued_review(const Run *run);

#endif
