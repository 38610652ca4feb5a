/* Point-by-point agreement of whole fields, for `invariance` and `golden`. */
#ifndef HARNESS_CHECKS_AGREEMENT_H
#define HARNESS_CHECKS_AGREEMENT_H

#include "harness/data/numerics/match.h"
#include "harness/judging/view.h"

extern const Key AGREEMENT_KEYS[];
extern const Key TOLERANCE_KEYS[]; /* those three of them alone */

typedef struct {
    List fields;
    Number atol, rtol, peak_rtol;
} AgreementKeys;

AgreementKeys agreement_keys(const Check *check, const Run *run);

/* The check's "fields", or else those that the solver gave. */
Words compared_fields(const Check *check, const Snapshot *snapshot);
/* The fields on patches and faces, such as a wall's yPlus, unless the check narrows what it judges.
 */
Words compared_patch_fields(const Check *check, const Snapshot *snapshot);
/* WANTS_EXTRAS, unless the check lists its fields. */
unsigned agreement_wants(const Check *check);
/* Adds those of `more` that `names` lacks. */
void add_missing_names(Words *names, const Words *more);

/* A check that names no fields claims them all, so this fails if one cannot be used. It also
 * fails if the check names a field whose values are all on patches, and none of those. */
bool require_every_field(const Check *check, const Snapshot *snapshot, Error *error);

/* " within atol 1e-12.", or " exactly." */
const char *tolerance_words(Judging *j);

/* What a result is held to: in a measurement's id, and in its words. */
typedef struct {
    const char *id;
    const char *name;
    const char *result; /* which result is held to it, if the check has several */
    const char *remark; /* or NULL */
    double least_peak;  /* for peak_rtol, if the counterpart's own is less */
    bool in_time;       /* both have the same points, which are the times of a history's rows */
} Counterpart;

/* U/walls shares the peak of U, as U's components do, so that a value which is 0 on a wall is not
 * held to its own noise. It is 0 for a field that is of no other. */
double peak_inside(const Snapshot *snapshot, const char *name);

Tolerance agreement_tolerance(const Check *check, const Run *run);
/* Widens it as if the reference had at least this peak. */
Tolerance tolerance_with_peak(Tolerance tolerance, Field reference, double least_peak);

/* Puts `other` on the points of `own`. False, with that recorded, if they have other points. */
bool require_counterpart(Judging *j, const Run *run, Field own, Field *other,
                         const char *other_name);

/* Compares one field of two results, and records the worst point with both its values. A tolerance
 * of 0 asks for the same stored numbers. Any other must be wider than their rounding. */
void judge_agreement(Judging *j, const Run *run, const char *name, Field own, Field other,
                     Counterpart counterpart);

/* field_index.c: finds the fields of a snapshot by name, for a check that goes through all of them.
 * Searching the whole snapshot for each would cost the square of their number. */
typedef struct {
    const Snapshot *whole;
    NameIndex first; /* of each field's parts */
    size_t *next;    /* for each part, the next of its field, or 0 */
} FieldIndex;

FieldIndex field_index_of(const Snapshot *snapshot);
void field_index_free(FieldIndex *index);

/* A snapshot that has all that is needed to view this field, and perhaps nothing else. */
const Snapshot *snapshot_for(Arena *arena, const FieldIndex *index, const char *name);

#endif
