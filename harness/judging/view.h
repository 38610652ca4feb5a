/* The field that a check looks at: the whole of it, a region, a cut or a probe. Fields are made in
 * the arena of the judging. */
#ifndef HARNESS_JUDGING_VIEW_H
#define HARNESS_JUDGING_VIEW_H

#include "harness/case/fields.h"
#include "harness/judging/judging.h"

/* view_keys.c */
extern const Key REGION_KEYS[]; /* region */
extern const Key VIEW_KEYS[];   /* region, cut, probe, frame and up_to_constant */

typedef struct {
    Written region;
    Position cut, probe;
    List frame;
    Flag up_to_constant;
} ViewKeys;

ViewKeys view_keys(const Check *check, const Run *run);
/* The rules of those keys. `fields` is the key that names the field or the fields. */
void view_read(const Check *check, const cJSON *fields);

/* Reports a check that gives both a field and a quantity, or neither. */
bool require_one_subject(const Check *check);

static inline const char *subject_name(Subject subject) {
    return subject.field.given ? subject.field.text : subject.quantity.text;
}

/* Whether the check looks at a quantity or a probe, and not at a field of many points. */
static inline bool subject_is_number(const Check *check) {
    return check->subject.quantity.given || view_keys(check, NULL).probe.given;
}

/* Whether a field is taken less a mean that it may have, though the check does not say so. */
bool loses_its_mean_unasked(const Check *check, const char *field);
/* "the l2 norm of u on y = 0", without the norm if that is NULL. */
const char *view_words(Judging *j, const char *norm, const char *field);

/* view.c. Each of these records why it returns false. */

/* A field of one of a run's solves at the check's time, cut and restricted to the region. */
bool view_solution(Judging *j, const Run *run, const Changes *changes, const char *name,
                   Field *field);
/* The same of any snapshot. With `raw`, even the pressure keeps its mean. */
bool view_snapshot(Judging *j, const Run *run, const Snapshot *snapshot, const char *name, bool raw,
                   Field *field);
/* The check's field in the main solve, or its quantity as a field of one point. */
bool view_subject(Judging *j, const Run *run, Field *field);

/* Whether a result with one coordinate along an axis must have the coordinate that is wanted. The
 * runs of a sweep need not agree in it: each may be one cell thick, with another thickness. */
typedef enum { ON_THE_SAME_LINE, ON_ANY_LINE } LineRule;

/* The main solve's field at the points of another, which has been cut and restricted. */
bool view_at(Judging *j, const Run *run, const char *name, Field like, LineRule rule, Field *field);

/* The steps that those are made of. These record nothing, and only fill in the error. */

/* The time for something that depends on t. `what` names it in the error. */
bool view_time(Judging *j, const Run *run, const char *what, double *time, Error *error);
bool view_function(Judging *j, const Run *run, const cJSON *formula, Function *function,
                   Error *error);
bool view_whole(Judging *j, const Run *run, const Snapshot *snapshot, const char *name, bool raw,
                Field *field, Error *error);
/* Applies the check's cut, region and probe. */
bool view_narrow(Judging *j, const Run *run, const Grid *grid, Field *field, Error *error);
/* Applies its region alone. The part had `all` points before any cut. */
bool view_restrict(Judging *j, const Run *run, Component *part, size_t all, Error *error);
/* Leaves out the points at which `inside` is 0. */
bool restrict_to(Arena *arena, Function inside, Component *part, Error *error);
/* Whether a file with no mesh gave its points a coordinate along an axis. */
bool states_axis(const Support *on, size_t axis);
size_t points_kept(const Support *on); /* those that are not left out */

/* view_pairs.c */

/* Records an error unless two results have the same parts and points, and brings the other's into
 * the same order. */
bool require_same_points(Judging *j, const Run *run, Field result, Field *other,
                         const char *other_name);

/* After a comparison has been judged: adds its picture and, if it is the check's first to fail,
 * says where the error sits. */
void show_comparison(Judging *j, const Run *run, Field result, Field reference,
                     const char *reference_name, Spot worst);

/* "largest in the cell (3, 4) at x = …", naming the component of a vector. */
Place spot_place(const char *lead, Field field, Spot spot);

#endif
