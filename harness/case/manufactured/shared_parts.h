/* The parts of the equations through which one mistake reaches several terms. */
#ifndef HARNESS_CASE_MANUFACTURED_SHARED_PARTS_H
#define HARNESS_CASE_MANUFACTURED_SHARED_PARTS_H

#include "harness/case/manufactured/terms.h"

/* A list that APPEND grows. */
typedef struct {
    Part *items;
    size_t count;
} Parts;

static inline bool is_sum(const Expression *e) {
    return e->op == OP_ADD || e->op == OP_SUBTRACT;
}

/* Adds the names, the summands and exponents inside the terms, and the derivatives by each
 * coordinate. */
void add_shared_parts(const WrittenEquations *w, Parts terms, Parts *parts);

/* A piece of the equations' text, and the terms that it gives in one place where it is used. */
typedef struct {
    const char *text;
    size_t first;
    size_t count;
} Use;

/* like_terms.c. Adds a part for each set of uses whose texts are the same once the axes are
 * exchanged, unless a sum in the list has just those terms. */
void add_like_terms(Arena *arena, const Use *uses, size_t use_count, size_t term_count,
                    Parts *parts);
/* Adds a part for each set of terms whose derivatives are along the same axes, as are those that a
 * solver computes on the same faces with the same cell size. */
void add_terms_by_derivatives(const WrittenEquations *w, Parts terms, Parts *parts);

#endif
