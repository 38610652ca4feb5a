/* The terms of a case's equations, and the other parts of them that one mistake could scale.
 *
 * A term is a summand of a left side. It is found through defines, derivatives, Laplacians, and
 * products with a sum. A sum that multiplies a derivative is that derivative's coefficient, and
 * stays whole, as in (1 + T^2)*diff(T, x). */
#ifndef HARNESS_CASE_MANUFACTURED_TERMS_H
#define HARNESS_CASE_MANUFACTURED_TERMS_H

#include "harness/case/manufactured/written.h"

typedef enum {
    ONE_TERM,
    SUM_OF_TERMS,   /* such as diff(tau_xx, x), or a whole left side */
    LIKE_TERMS,     /* terms that one line of a solver is likely to compute */
    NAMED_VALUE,    /* a parameter or a define, wherever it is used */
    INNER_SUMMAND,  /* such as T^2 in (1 + T^2)*diff(T, x), wherever that sum is used */
    EXPONENT,       /* such as that of (T/T0)^1.5, wherever that power is used */
    ALL_DERIVATIVES /* by one of x, y, z and t */
} PartKind;

typedef struct {
    PartKind kind;
    const char *id; /* "T-a-diff-T-x". It depends only on the equation's name and the text. */
    const char
        *text; /* as the case writes it, without its sign; of like terms, how they are alike */
    /* A written tree: terms with their sign, or else the node of a Scaling. */
    const Expression *node;
    size_t side;     /* of that Scaling */
    size_t equation; /* of a term or a sum of terms: its place among the sources */
    size_t first;    /* and the terms that it has */
    size_t count;
    const bool *members; /* of like terms: for each term, whether it is one of them */
} Part;

struct Terms {
    WrittenEquations written;
    Part *parts; /* the terms come first */
    size_t term_count;
    size_t count;
};

/* Of a valid case with "equations". They are found once, and last as long as the case. */
const Terms *terms_of(Case *c);

/* NULL if no part has that id. */
const Part *part_with_id(const Terms *terms, const char *id);

/* Whether it is a define that depends on a field, as a viscosity may on the temperature. */
bool is_define_of_fields(const Terms *terms, const Part *part);

/* Whether it is one term or a sum of them, and so stands in one equation. */
static inline bool is_made_of_terms(const Part *part) {
    return part->kind == ONE_TERM || part->kind == SUM_OF_TERMS;
}

/* Whether it is one term or several, and not something inside terms. */
static inline bool has_terms_of_its_own(const Part *part) {
    return is_made_of_terms(part) || part->kind == LIKE_TERMS;
}

static inline bool has_term(const Part *part, size_t term) {
    return part->kind == LIKE_TERMS ? part->members[term]
                                    : term >= part->first && term < part->first + part->count;
}

/* For a part that has no terms of its own. */
static inline Scaling scaling_of(const Part *part, double factor) {
    return (Scaling){part->node, part->side, factor};
}

#endif
