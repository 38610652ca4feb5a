/* Terms that one line of a solver is likely to compute, since most solvers have one routine for all
 * axes: 4/3*mu*diff(u, x) and 4/3*mu*diff(v, y), wherever they are used. */
#ifndef HARNESS_CASE_MANUFACTURED_LIKE_TERMS_H
#define HARNESS_CASE_MANUFACTURED_LIKE_TERMS_H

#include "harness/case/manufactured/terms.h"

/* A piece of the equations' text, and the terms that it gives in one place where it is used. */
typedef struct {
    const char *text;
    size_t first;
    size_t count;
} Use;

/* Adds a part for each set of uses whose texts are the same once the axes are exchanged. The list
 * is one that APPEND grows, and has the sums of terms already. */
void add_like_terms(Arena *arena, const Use *uses, size_t use_count, size_t term_count,
                    Part **parts, size_t *part_count);

#endif
