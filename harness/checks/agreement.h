/* Point-by-point agreement of whole fields, for `invariance` and `golden`. */
#ifndef HARNESS_CHECKS_AGREEMENT_H
#define HARNESS_CHECKS_AGREEMENT_H

#include "harness/checks/judging.h"

extern const Key AGREEMENT_KEYS[];

/* The check's "fields", or else those that the solver gave. */
Words compared_fields(const Check *check, const Snapshot *snapshot);

/* Writes " within atol 1e-12", or " exactly". */
void claim_tolerances(const Judging *j, Text *claim);

/* Compares one field of two results, and records the worst point with both its values. */
void judge_agreement(Judging *j, const Run *run, const char *name, const Fields *own, Fields *other,
                     const char *reference_name);

#endif
