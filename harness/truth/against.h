/* For a kind of check that measures an error: its subject and its reference, of whatever kind. */
#ifndef HARNESS_TRUTH_AGAINST_H
#define HARNESS_TRUTH_AGAINST_H

#include "harness/truth/reference.h"

/* "field" and "quantity". Such a check has these, AGAINST_KEYS and VIEW_KEYS. */
extern const Key SUBJECT_KEYS[];

/* Its hooks of the same names call these. The first sets check->reference. */
void against_read(Check *check);
void against_resolve(const Check *check, const Run *run);
void against_needs(const Check *check, const Run *run, Needs *needs);

/* "exact solution", or "reference in dns.csv". */
const char *against_name(Judging *j);
/* A sentence for the claim, or "" unless the reference's values were published. */
const char *against_citation(Judging *j);
OwnError against_own_error(const Check *check, const Run *run, Norm norm, bool relative);

/* For a baseline: the reference's settings in the runs that are being judged, and its files. */
void against_record_settings(Judging *j);
void against_add_digests(const Check *check, cJSON *digests);

/* The subject and its reference, at the same points. False if an error was recorded. */
bool view_against(Judging *j, const Run *run, Field *result, Field *reference);

#endif
