/* What a golden holds beside its fields and the case's scalars: the other numbers of the result's
 * files, their units and their time. An entry has them in the form of a snapshot's `extras`. */
#ifndef HARNESS_CHECKS_GOLDEN_EXTRAS_H
#define HARNESS_CHECKS_GOLDEN_EXTRAS_H

#include "harness/checks/agreement.h"

extern const char EXTRAS_KEY[];

/* The caller frees it. NULL if the check lists its fields, or the solver's files have no such. */
cJSON *extras_for(const Check *check, const Snapshot *snapshot);
/* The first number of `blessed` that `own` lacks, and that the case does not ignore; or NULL. */
const char *extras_lost_number(const Case *c, const cJSON *own, const cJSON *blessed);
/* Adds a line for the user, which starts with `lead`, for each that is new or has changed. */
void extras_list_moves(const cJSON *own, const cJSON *blessed, const char *lead, Words *moves);

void judge_extras(Judging *j, const Snapshot *result, const cJSON *entry, Counterpart golden);

#endif
