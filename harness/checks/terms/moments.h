/* An error as a list of numbers that means the same on every mesh: for each field and time, its
 * means under the lowest sine waves of the box. Comparing those needs no interpolation, and they
 * hardly see what a limiter or a wall does to single cells. */
#ifndef HARNESS_CHECKS_TERMS_MOMENTS_H
#define HARNESS_CHECKS_TERMS_MOMENTS_H

#include "harness/case/manufactured/manufactured.h"
#include "harness/checks/orders/orders.h"

enum { MOST_MODES = 32 };      /* along one axis */
enum { MOST_PER_BLOCK = 216 }; /* 6³ */

/* One field at one time. */
typedef struct {
    const Changes *problem; /* NULL for the case's own, or else a second one */
    const Stated *exact;    /* in that problem */
    size_t time_index;
    double time;
    bool loses_mean; /* it is known only up to a constant */
    double scale;    /* how much the exact field varies */
    double size;     /* its largest value */
} Block;

typedef struct {
    Block *blocks; /* those of the check's own time come first */
    size_t block_count;
    size_t field_count;
    size_t second_blocks; /* those of a second problem, which come before all of the case's own */
    bool lacks_a_field;   /* of those that the equations have */
    double low[3];
    double length[3]; /* 0 along an axis that plays no part */
    size_t modes[3];
    size_t per_block;
    size_t count; /* of moments in all */
} Basis;

/* basis.c. `coarse` has the fewest points that the waves must suit. With no `fields`, it takes each
 * field of "exact" that the result has. */
bool basis_choose(Judging *j, const Run *coarse, const Run *finest, List fields, Basis *basis,
                  Error *error);

/* The same basis, with its fields and times once more for a second problem. */
bool basis_add_problem(Judging *j, const Run *finest, const Changes *problem, Basis *basis,
                       Error *error);

/* Whether a component such as U_x or v is this field, or a part of it. */
bool is_part_of_field(const char *component, const char *field);

/* moments.c. A solve of a second problem, with the factors and the pace of `changes`. If `problem`
 * is NULL, that is `changes` itself. */
Changes in_problem(Judging *j, const Changes *problem, const Changes *changes);

/* A key for a dataset's memo, with all that decides which values a block has, and at which points.
 */
const char *block_key(Judging *j, const Block *block, const Run *run);

/* A block's component in one solve, without the points outside the check's region. */
bool block_component(Judging *j, Arena *arena, const Block *block, const Run *run,
                     const Changes *changes, Component *part, Error *error);

/* Of one solve's error against the exact solution that it was given. */
typedef struct {
    double *moments;
    double *norms;    /* l2, for each block */
    double *rounding; /* of each block's moments, from the digits of the result */
    Phrase digits;    /* words for the coarsest of those */
} ErrorMoments;

bool moments_of_error(Judging *j, const Basis *basis, const Run *run, const Changes *changes,
                      ErrorMoments *moments, Error *error);

/* The moments of any formula at some time, at the points of a block in a run's main solve. */
const double *moments_of_formula(Judging *j, const Basis *basis, const Block *block, const Run *run,
                                 const Expression *formula, double time);

/* The root of the mean square of each block's moments, over its field's scale; the largest of them.
 */
double relative_size(const Basis *basis, const double *moments);

#endif
