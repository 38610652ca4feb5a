/* An entry of the catalogue as what a check compares with. */
#ifndef HARNESS_TRUTH_KNOWN_H
#define HARNESS_TRUTH_KNOWN_H

#include "harness/judging/view.h"
#include "harness/known/known.h"

/* The object in "against", if it names an entry. Else NULL. */
const cJSON *against_known(const Check *check);

/* known_rules.c */
extern const Key KNOWN_KEYS[];
void known_read(const Check *check, Subject subject);
void known_resolve(const Check *check, const Run *run, Subject subject);
/* Opens the check's entry with a run's settings. `blamed` gets the key that is at fault, or NULL
 * if known_read has reported it. */
bool known_of_run(const Check *check, const Run *run, Known *k, const cJSON **blamed, Error *error);
/* A bit for each field of an entry that goes into one of ours, or 0 if it has no such field. */
unsigned known_parts(const Known *k, const char *name);
/* The column of a table that a quantity is compared with. */
const char *known_column(const Check *check, Known *k, const char *quantity);

/* against_known.c */
const char *known_name(Judging *j);
/* A sentence for the claim, or "" unless the check compares with a table. */
const char *known_citation(Judging *j);
/* Notes each run's settings, so that a baseline sees them change. */
void known_note_settings(Judging *j);
/* Fails unless the result has the entry's axes, and each of its components. */
bool known_suits(Judging *j, const Run *run, Known *k, const char *name, Error *error);
/* One component of a solution. It lasts as long as the entry. */
bool known_function(Judging *j, const Run *run, Known *k, const char *name, Function *function,
                    Error *error);

/* against_table.c */
bool view_against_table(Judging *j, const Run *run, Known *k, Subject subject, Field *result,
                        Field *reference);
/* That of the table which the check compares with, in the units of its error. Else NaN. */
double against_own_error(const Check *check, const Run *run, Subject subject, Norm norm,
                         bool relative);

#endif
