/* An entry proves itself, from its equations and from what its file states. */
#ifndef HARNESS_KNOWN_PROOF_H
#define HARNESS_KNOWN_PROOF_H

#include "harness/known/known.h"

/* What shows an entry to be wrong. Those that rest on physics come before those that rest on a
 * second statement of its numbers, and of several the first is given. */
typedef enum {
    BY_FORM, /* its proof cannot be carried out */
    BY_RESIDUAL,
    BY_JUMP,
    BY_INTEGRAL,
    BY_OTHER_TABLE,
    BY_RELATION,
    BY_STATED_VALUE,
    BY_DIGEST,
    NOT_REFUTED
} Refutation;

/* The error says what is wrong. The settings are left as its last proof had them. */
Refutation known_refute(Known *k, Error *error);

/* proof_table.c */
Refutation table_refute(Known *k, Error *error);

#endif
