/* The equations as the case, or its named set, writes them. In a written tree each field, define
 * and parameter is still a leaf with its name, and nothing is worked out. */
#ifndef HARNESS_CASE_MANUFACTURED_WRITTEN_H
#define HARNESS_CASE_MANUFACTURED_WRITTEN_H

#include "harness/case/manufactured/manufactured.h"

/* A define, a parameter, or a constant of a named set. */
typedef struct {
    const Expression *leaf;
    const Expression *definition; /* a written tree, or NULL for a parameter */
    /* A leaf that means 1, or the factor by which this name is scaled. It stays behind where the
     * definition is put in for the name. */
    const Expression *mark;
    bool is_of_set; /* the named set defines it, or gives its default */
} WrittenName;

typedef struct {
    Case *c;
    const Expression **lefts; /* in the order of the sources */
    WrittenName *names;       /* those that the equations use, directly or through others */
    size_t name_count;
    bool nests_diff; /* it writes diff(diff(T, x), x), and not diff(T, x, x) */
} WrittenEquations;

/* For a valid case with "equations". All of it lasts as long as the case. */
WrittenEquations written_equations(Case *c);
/* The same for one number or expression of a valid case, such as a define. It is lefts[0]. */
WrittenEquations written_expression(Case *c, const cJSON *node);

/* NULL for any other node. */
const WrittenName *written_name(const WrittenEquations *w, const Expression *leaf);

bool is_square_root(const Expression *e);

/* A factor on a name, on one side of a sum, or on the exponent of a power or a square root, which
 * is its side 1. If the node is x, y, z or t, the factor is on every derivative by that variable.
 */
typedef struct {
    const Expression *node;
    size_t side;
    double factor;
} Scaling;

/* A written tree with its names put in and its fields still unknown. */
const Expression *written_meaning(const WrittenEquations *w, const Expression *tree,
                                  const Scaling *scalings, size_t count);

/* Its text, without the signs of its factors, and without the summands that drop out. */
const char *written_text(const WrittenEquations *w, const Expression *tree);

#endif
