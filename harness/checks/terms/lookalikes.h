/* A lookalike is a cause that is no term, but leaves the same error as one. With a solution such as
 * sin(x)*exp(-t), every error is a multiple of sin(x), so a wrong initial state or end time looks
 * just like a wrong term, even in a rerun. */
#ifndef HARNESS_CHECKS_TERMS_LOOKALIKES_H
#define HARNESS_CHECKS_TERMS_LOOKALIKES_H

#include "harness/checks/terms/fit.h"

/* Whether the error could as well come from the initial state, the end time or a shift of the grid,
 * because the exact solution has too few shapes to tell. */
bool has_lookalike(const Study *study);

typedef enum {
    LOOKALIKE_PENDING, /* it has asked for solves */
    LOOKALIKE_RULED_OUT,
    LOOKALIKE_POSSIBLE,
    LOOKALIKE_FOUND /* no rival holds in a second problem */
} Lookalike;

/* For accusations that a rerun has borne out. It may put another of the rivals first. */
Lookalike look_for_lookalike(const Fit *fit, Rivals *rivals);

#endif
