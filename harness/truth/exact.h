/* The section "exact", component by component. */
#ifndef HARNESS_TRUTH_EXACT_H
#define HARNESS_TRUTH_EXACT_H

#include "harness/case/case.h"

/* A component's formula, or NULL. */
const cJSON *exact_of(const Case *c, const char *part);
/* Reports a field that has none. */
void exact_require(Case *c, Word field);
/* Whether a component with no formula is to be 0. */
bool exact_vanishes(const Case *c, const Component *part);
/* Fails if the result lacks a component that is not 0 there. */
bool exact_is_covered(const Case *c, const char *field, Field result, Error *error);

#endif
