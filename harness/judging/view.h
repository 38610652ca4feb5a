/* The field that a check looks at, and what it is compared with. Each function that returns false
 * has recorded why. The fields are in the arena of the judging. */
#ifndef HARNESS_JUDGING_VIEW_H
#define HARNESS_JUDGING_VIEW_H

#include "harness/case/fields.h"
#include "harness/judging/judging.h"

extern const Key REGION_KEYS[];  /* region */
extern const Key VIEW_KEYS[];    /* region, cut, probe, frame and up_to_constant */
extern const Key AGAINST_KEYS[]; /* against and sampling */

typedef struct {
    Written region, cut, probe;
    List frame;
    Flag up_to_constant;
} ViewKeys;

ViewKeys view_keys(const Check *check, const Run *run);

/* What a check measures: one of these. */
typedef struct {
    Word field, quantity;
} Subject;

static inline const char *subject_name(Subject subject) {
    return subject.field.given ? subject.field.text : subject.quantity.text;
}

/* The rules of VIEW_KEYS and of AGAINST_KEYS, for the key that names the field or the fields. */
void view_read(const Check *check, const cJSON *fields);
void subject_read(const Check *check, Subject subject);
void against_read(const Check *check, Subject subject);
void against_resolve(const Check *check, const Run *run, Subject subject);
void against_needs(const Check *check, const Run *run, Needs *needs);
bool against_self(const Check *check);
bool against_file(const Check *check);
const cJSON *against_formula(const Check *check); /* a number or an expression; else NULL */
bool samples_means(const Check *check);
const char *against_name(Judging *j);

/* Whether a field is taken less a mean that it may have, though the check does not say so. */
bool loses_its_mean_unasked(const Check *check, const char *field);
/* "the l2 norm of u on y = 0", without the norm if that is NULL. */
const char *view_words(Judging *j, const char *norm, const char *field);

/* A field of one of a run's solves at the check's time, cut and restricted to the region. */
bool view_solution(Judging *j, const Run *run, const Changes *changes, const char *name,
                   Field *field);
/* The same of any snapshot. With `raw`, even the pressure keeps its mean. */
bool view_snapshot(Judging *j, const Run *run, const Snapshot *snapshot, const char *name, bool raw,
                   Field *field);
/* The main solve's field, or its quantity as a field of one point. */
bool view_subject(Judging *j, const Run *run, Subject subject, Field *field);
/* The main solve's field at the points of another, which has been cut and restricted. */
bool view_at(Judging *j, const Run *run, const char *name, Field like, Field *field);
/* The subject and the check's "against", at the same points. */
bool view_against(Judging *j, const Run *run, Subject subject, Field *result, Field *reference);

/* For those. These only fill in the error. The part had `all` points before any cut. */
bool view_time(Judging *j, const Run *run, const char *what, double *time, Error *error);
bool view_function(Judging *j, const Run *run, const cJSON *formula, Function *function,
                   Error *error);
bool view_whole(Judging *j, const Run *run, const Snapshot *snapshot, const char *name, bool raw,
                Field *field, Error *error);
bool view_narrow(Judging *j, const Run *run, const Grid *grid, Field *field, Error *error);
bool view_restrict(Judging *j, const Run *run, Component *part, size_t all, Error *error);
void add_third_component(Arena *arena, Field own, Field *reference);
bool view_against_file(Judging *j, const Run *run, const cJSON *keys, const char *name,
                       Field *result, Field *reference);

/* Records an error unless two results have the same parts and points, and brings the other's into
 * the same order. */
bool require_same_points(Judging *j, const Run *run, Field result, Field *other,
                         const char *other_name);

/* After a comparison has been judged: if it is the check's first to fail, says where the error
 * sits, and in any case adds its picture. */
void show_comparison(Judging *j, const Run *run, Field result, Field reference,
                     const char *reference_name, Spot worst);

/* "largest in the cell (3, 4) at x = …", naming the component of a vector. */
Place spot_place(const char *lead, Field field, Spot spot);

#endif
