/* What a transform makes of the constants and the functions that another solver is handed. The
 * transform must have been placed. */
#ifndef HARNESS_DRIVERS_TRANSFORM_PROBLEM_H
#define HARNESS_DRIVERS_TRANSFORM_PROBLEM_H

#include "harness/case/manufactured/manufactured.h"
#include "harness/drivers/transform/transform.h"

/* constants.c */

/* The value of a parameter, or of a define that is constant, in the transformed problem. It is a
 * number or a text, which the caller deletes, or NULL on failure. */
cJSON *transformed_constant(const Run *run, const Transform *transform, const char *name,
                            Error *error);
/* The parameters and the constant defines. */
Words constant_names(const Run *run);
/* An object with those of them that get another value. The caller deletes it. */
cJSON *changed_constants(const Run *run, const Transform *transform);

/* The left side of an equation, by its place, as the solver of the transformed problem has it: with
 * the constants that it is handed, and with these functions for its fields. It is made in `forest`,
 * and is NULL on failure. */
const Expression *transformed_equation(Forest *forest, const Run *run, const Transform *transform,
                                       size_t place, Statements fields, Error *error);

/* problem.c */

/* Replaces the functions by those of the transformed problem. One that fails becomes NaN. */
bool transform_functions(Forest *forest, Arena *arena, const Run *run, const Transform *transform,
                         Functions *functions, Error *error);

/* Changes the constants, the domain and the formulas in a copy of the case, for
 * input/problem.json. `functions` are the transformed ones. */
void transform_description(const Run *run, const Transform *transform, Functions functions,
                           cJSON *problem);

/* review.c */

/* Refuses a run whose transformed problem cannot be stated, or is not the same problem by the
 * case's own equations. It places the transform as far as the case alone allows. */
bool review_transform(const Run *run, Transform transform, Error *error);

/* For a solver that did not read input/problem.json: fails if that was its only way to learn of a
 * part of the transform. */
bool require_told_by_names(const Run *run, const Transform *transform, Error *error);

#endif
