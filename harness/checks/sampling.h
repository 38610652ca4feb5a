/* The field that a check looks at, and what it is compared with. Each function that returns false
 * has recorded why, and leaves nothing to free. */
#ifndef HARNESS_CHECKS_SAMPLING_H
#define HARNESS_CHECKS_SAMPLING_H

#include "harness/checks/judging.h"

extern const Key REGION_KEYS[];  /* region */
extern const Key VIEW_KEYS[];    /* region, cut, frame and up_to_constant */
extern const Key AGAINST_KEYS[]; /* against and sampling */

/* The rules of "field" or "fields" with VIEW_KEYS, and of AGAINST_KEYS. */
void view_read(Case *c, const Check *check);
void against_read(Case *c, const Check *check);
void against_resolve(Case *c, const Check *check, const Run *run);
Needs against_needs(const Check *check);
const char *against_name(const Check *check);

/* Whether the field is another solver's pressure, of which the check does not say how to take it.
 */
bool loses_its_mean_unasked(const Judging *j, const char *field);

/* Writes "the l2 norm of u on the cut y = 0", without the norm if that is NULL. */
void claim_field(const Judging *j, Text *claim, const char *norm, const char *field);

/* A field of a snapshot, cut and restricted to the region. */
bool view_snapshot(Judging *j, const Run *run, const Snapshot *snapshot, const char *name,
                   Fields *fields);

/* The same, with the choice of whether the pressure keeps its mean. */
bool view_stored(Judging *j, const Run *run, const Snapshot *snapshot, const char *name,
                 bool raw_pressure, Fields *fields);

/* The same for one of a run's solves, at the check's time. */
bool view_solution(Judging *j, const Run *run, Variant variant, const char *name, Fields *fields);

/* The check's "against" at the points of `result`. */
bool view_reference(Judging *j, const Run *run, const Fields *result, Fields *reference);

/* Records an error unless two results have the same parts and points, and brings the other's into
 * the same order. */
bool require_same_points(Judging *j, const Run *run, const Fields *result, Fields *other,
                         const char *other_name);

typedef struct {
    double error; /* relative if the check says so */
    double size;  /* of the reference, in the same units */
    Spot worst;
} Deviation;

Deviation deviation_of(const Judging *j, const Fields *result, const Fields *reference, Norm norm);

/* "largest in the cell (3, 4) at x = …", naming the component of a vector. */
Place spot_place(const char *lead, const Fields *fields, Spot spot);

Norm norm_named(const char *name);

#endif
