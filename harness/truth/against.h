/* For a kind of check that measures an error: its subject, its reference of whatever kind, and how
 * far apart they are. */
#ifndef HARNESS_TRUTH_AGAINST_H
#define HARNESS_TRUTH_AGAINST_H

#include "harness/truth/reference.h"

/* "field" and "quantity". Such a check has these, AGAINST_KEYS and VIEW_KEYS. */
extern const Key SUBJECT_KEYS[];

/* Its hooks of the same names call these. The first sets check->reference. */
void against_read(Check *check);
void against_resolve(const Check *check, const Run *run);

/* "exact solution", or "reference in dns.csv". */
const char *against_name(Judging *j);
/* A sentence for the claim, or "" unless the reference's values were published. */
const char *against_citation(Judging *j);
OwnError against_own_error(const Check *check, const Run *run, Norm norm, bool relative);

/* For a baseline: the reference's settings in the runs that are being judged, and its files. */
void against_record_settings(Judging *j);
void against_add_digests(const Check *check, cJSON *digests);

/* sampling.c: the subject and its reference, at the same points. False if an error was recorded. */
bool view_against(Judging *j, const Run *run, Field *result, Field *reference);
/* Functions at the points of a field, or their means if the check asks for those. There is one for
 * each component. */
Field sampled_at(Judging *j, Field like, const Function *functions);

/* deviation.c: two fields at the same points. */
typedef struct {
    Field result;
    Field reference;
    bool reference_is_rounded; /* as another run is; a known or published value is taken as it is */
    Trace rows;          /* if the points are rows of a history; else its series does not exist */
    bool at_other_times; /* the points are the times of the reference, and not those rows */
} Comparison;

/* The subject and the check's "against": a field, one number, or every row of a column. False if an
 * error was recorded. */
bool view_comparison(Judging *j, const Run *run, Comparison *comparison);

/* "u on y = 0", or "drag over the rows of its history". */
const char *subject_words(Judging *j);

typedef struct {
    double error;
    double size; /* of the reference, in the same units */
    Rounding rounding;
    Spot worst;
    Place place; /* of the worst point */
} Deviation;

Deviation deviation_of(const Comparison *comparison, Norm norm, bool relative);

/* As show_comparison. The rows of a history have their plot already. */
void show_deviation(Judging *j, const Run *run, const Comparison *comparison, Spot worst);

/* Whether a check judges every row: its subject is a column, and it gives a "norm". */
bool is_over_rows(const Check *check);

#endif
